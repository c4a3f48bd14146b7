/* Checksummed binary streams. The same calls save and load, so one function describes a format in
 * both directions. Values are little-endian. A failure is remembered and later calls do nothing. */
#ifndef SADDLE_SUPPORT_ARCHIVE_H
#define SADDLE_SUPPORT_ARCHIVE_H

#include "saddle.h"

/* Only the declarations, since many files include this one. archive.c has the definitions. */
#define XXH_STATIC_LINKING_ONLY
#include <xxhash.h>

/* How a vector of `count` elements lies in a longer one of `length`, whose others are 0. Negative
 * positions are not stored, and load as 0. NULL positions mean that the two vectors are the same.
 */
struct scatter {
    const int32_t *positions;
    int32_t count, length;
    int64_t recorded_at; /* the recorder's; begins as 0 */
};

struct archive {
    bool loading, failed;
    struct saddle_source source;
    struct saddle_sink sink;
    /* If set, it takes the calls in place of the sink. See tape.h. */
    struct {
        void (*bytes)(struct archive *archive, const void *bytes, size_t size);
        void (*vector)(struct archive *archive, struct scatter *scatter, const void *values,
                       size_t element_size);
        void *context;
    } recorder;
    struct saddle_error *error;
    XXH3_state_t checksum;
};

struct saddle_sink discarding_sink(void);

void archive_for_saving(struct archive *archive, struct saddle_sink sink,
                        struct saddle_error *error);
void archive_for_loading(struct archive *archive, struct saddle_source source,
                         struct saddle_error *error);

void archive_bytes(struct archive *archive, void *bytes, size_t size);
/* For vectors that are mostly zeros. Each 4096 values are a bit for each, set unless all its own
 * bits are 0, and then those whose bit is set. */
void archive_sparse(struct archive *archive, double *values, int64_t count);
/* Stores the longer vector: as archive_sparse does if the elements are doubles, and whole if they
 * have one or two bytes. */
void archive_scattered(struct archive *archive, struct scatter *scatter, void *values,
                       size_t element_size);
/* An 8-byte name of the format, and its version. Loading fails on any other name or a later
 * version. Returns the version in the stream. */
uint32_t archive_header(struct archive *archive, const char *name, uint32_t version);
/* The checksum of everything so far. Returns false if it differs or anything has failed. */
bool archive_seal(struct archive *archive);
/* Fails as damaged unless `condition` holds. Returns false if anything has failed. */
bool archive_require(struct archive *archive, bool condition, const char *otherwise);

/* The length of an array from malloc, for which loading makes room. False if anything has failed.
 */
bool archive_length(struct archive *archive, int64_t *count, void *address_of_array,
                    int64_t *capacity, size_t size);

#define ARCHIVE_VALUE(archive, value) archive_bytes(archive, &(value), sizeof(value))
#define ARCHIVE_ARRAY(archive, array, count)                                                       \
    archive_bytes(archive, array, (size_t)(count) * sizeof *(array))
#define ARCHIVE_LIST(archive, array, count, capacity)                                              \
    (archive_length(archive, &(count), &(array), &(capacity), sizeof *(array)) && (count) > 0      \
         ? ARCHIVE_ARRAY(archive, array, count)                                                    \
         : (void)0)

#endif
