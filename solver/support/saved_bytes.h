/* What an archive has written, kept in memory. */
#ifndef SADDLE_SUPPORT_SAVED_BYTES_H
#define SADDLE_SUPPORT_SAVED_BYTES_H

#include "support/archive.h"

/* Begins zeroed. */
struct saved_bytes {
    char *bytes; /* from malloc; NULL if there have never been any */
    int64_t size, capacity;
};

/* False if out of memory. */
bool saved_bytes_append(struct saved_bytes *saved, const void *bytes, size_t size);
/* Empties it, and gives a sink that appends to it. */
struct saddle_sink saved_bytes_sink(struct saved_bytes *saved);
/* Saves or loads the bytes, after their number. */
void saved_bytes_archive(struct saved_bytes *saved, struct archive *archive);

static inline struct saddle_span saved_bytes_span(const struct saved_bytes *saved)
{
    return (struct saddle_span){saved->bytes, (size_t)saved->size};
}

#endif
