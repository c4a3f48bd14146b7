/* A body of any size: a megabyte in memory, and what came before it in a file with no name. */
#ifndef SERVER_HTTP_SPOOL_H
#define SERVER_HTTP_SPOOL_H

#include "server/support/failure.h"

struct spool {
    const char *directory;
    int file; /* -1 until there is one */
    int64_t on_disk;
    char *held;
    size_t held_size, capacity;
    int64_t read_position;
};

static inline struct spool spool_in(const char *directory)
{
    return (struct spool){.directory = directory, .file = -1};
}

static inline int64_t spool_size(const struct spool *spool)
{
    return spool->on_disk + (int64_t)spool->held_size;
}

/* Adds to what is in memory, so it never waits for the disk. */
bool spool_hold(struct spool *spool, const void *bytes, size_t size, struct saddle_error *error);
bool spool_should_flush(const struct spool *spool);
bool spool_flush(struct spool *spool, struct saddle_error *error);
/* Holds, and flushes as needed. */
bool spool_append(struct spool *spool, const void *bytes, size_t size, struct saddle_error *error);

/* Flushes as needed. If the disk fails it holds on in memory, so that results can still be fetched.
 */
struct saddle_sink spool_sink(struct spool *spool);
/* Reads on from `read_position`. */
struct saddle_source spool_source(struct spool *spool);
/* For one that must wait: moves all but a small rest out of memory, and goes back to the start. */
void spool_set_aside(struct spool *spool);
/* Leaves it empty. */
void spool_free(struct spool *spool);

#endif
