/* Values of any size, stored in chunks, and streamed in and out. */
#ifndef SERVER_STORE_BLOBS_H
#define SERVER_STORE_BLOBS_H

#include "proto/arena.h"
#include "server/store/store.h"

/* Commits what it is given a few megabytes at a time, so that no transaction is long, and holds the
 * rest back for the transaction that puts the blob to use. Begin with `store` alone set. */
struct blob_writer {
    struct store *store;
    int64_t id; /* 0 until something is committed */
    int64_t committed;
    char *held;
    size_t held_size, capacity;
};

enum {
    BLOB_COMMIT_SIZE = 4 << 20
};

/* Before any write: gives the blob its id now. Ids rise with time. */
bool blob_reserve(struct blob_writer *writer, struct saddle_error *error);
struct saddle_sink blob_sink(struct blob_writer *writer);
/* Within a change: stores the rest, and returns the blob's id, or 0. */
int64_t blob_finish(struct database *db, const struct blob_writer *writer);
/* The same for a small value, all at once. */
int64_t blob_store(struct database *db, struct saddle_span bytes);
/* Unless the blob is `in_use`, what was committed of it is deleted. */
void blob_writer_free(struct blob_writer *writer, bool in_use);

/* Begin with `db` and `id` alone set. A connection reads one blob at a time. */
struct blob_reader {
    struct database *db;
    int64_t id, position;
    struct saddle_span chunk;
};

int64_t blob_size(struct database *db, int64_t id);
/* It asks the view's permit before each chunk. */
struct saddle_source blob_source(struct blob_reader *reader);
#define BLOB_SOURCE(db, blob) blob_source(&(struct blob_reader){db, blob, 0, {0}})
/* All of a small one, from `arena`. */
bool blob_read(struct database *db, int64_t id, struct arena *arena, struct saddle_span *bytes,
               struct saddle_error *error);

#endif
