#define XXH_IMPLEMENTATION
#include "support/archive.h"

#include "support/error.h"
#include "support/memory.h"
#include "support/numeric.h"

#include <stdlib.h>

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "saved data is little-endian");

static bool discard(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    (void)context, (void)bytes, (void)size, (void)error;
    return true;
}

struct saddle_sink discarding_sink(void)
{
    return (struct saddle_sink){discard, NULL};
}

void archive_for_saving(struct archive *archive, struct saddle_sink sink,
                        struct saddle_error *error)
{
    *archive = (struct archive){.sink = sink, .error = error};
    XXH3_64bits_reset(&archive->checksum);
}

void archive_for_loading(struct archive *archive, struct saddle_source source,
                         struct saddle_error *error)
{
    *archive = (struct archive){.loading = true, .source = source, .error = error};
    XXH3_64bits_reset(&archive->checksum);
}

bool archive_require(struct archive *archive, bool condition, const char *otherwise)
{
    if (!archive->failed && !condition) {
        saddle_fail(archive->error, SADDLE_CORRUPT, "the saved data %s", otherwise);
        archive->failed = true;
    }
    return condition && !archive->failed;
}

static void load_bytes(struct archive *archive, char *bytes, size_t size)
{
    while (size > 0) {
        ptrdiff_t count =
            archive->source.read(archive->source.context, bytes, size, archive->error);
        archive->failed = count < 0;
        if (!archive_require(archive, count > 0, "is cut short"))
            return;
        bytes += count;
        size -= (size_t)count;
    }
}

void archive_bytes(struct archive *archive, void *bytes, size_t size)
{
    if (archive->failed || size == 0)
        return;
    if (archive->recorder.bytes) {
        archive->recorder.bytes(archive, bytes, size);
        return;
    }
    if (archive->loading)
        load_bytes(archive, bytes, size);
    else
        archive->failed = !archive->sink.write(archive->sink.context, bytes, size, archive->error);
    if (!archive->failed)
        XXH3_64bits_update(&archive->checksum, bytes, size);
}

enum {
    SPARSE_BLOCK = 4096
};

static void archive_sparse_block(struct archive *archive, double *values, int count)
{
    uint8_t present[SPARSE_BLOCK / 8] = {0};
    uint64_t packed[SPARSE_BLOCK + 1], bits;
    int used = 0;
    memset(packed, 0, (size_t)count * sizeof *packed);
    for (int k = 0; !archive->loading && k < count; k++) {
        memcpy(&bits, &values[k], sizeof bits);
        present[k / 8] |= (uint8_t)((bits != 0) << k % 8);
        packed[used] = bits;
        used += bits != 0;
    }
    ARCHIVE_ARRAY(archive, present, (count + 7) / 8);
    for (int k = 0; archive->loading && k < count; k++)
        used += present[k / 8] >> k % 8 & 1;
    ARCHIVE_ARRAY(archive, packed, used);
    for (int k = 0, next = 0; archive->loading && !archive->failed && k < count; k++) {
        bits = present[k / 8] >> k % 8 & 1 ? packed[next++] : 0;
        memcpy(&values[k], &bits, sizeof bits);
    }
}

void archive_sparse(struct archive *archive, double *values, int64_t count)
{
    if (archive->recorder.vector) {
        struct scatter whole = {NULL, (int32_t)count, (int32_t)count, 0};
        archive->recorder.vector(archive, &whole, values, sizeof *values);
        return;
    }
    for (int64_t at = 0; at < count && !archive->failed; at += SPARSE_BLOCK)
        archive_sparse_block(archive, values + at, (int)fewer(SPARSE_BLOCK, count - at));
}

/* Inlined with a constant size, the copies are single moves. */
static inline void move_elements(const struct scatter *scatter, char *values, char *longer,
                                 size_t size, bool loading)
{
    for (int32_t k = 0; k < scatter->count; k++) {
        int32_t position = scatter->positions[k];
        if (position < 0 && loading)
            memset(values + k * size, 0, size);
        else if (loading)
            memcpy(values + k * size, longer + position * size, size);
        else if (position >= 0)
            memcpy(longer + position * size, values + k * size, size);
    }
}

static void move_vector(const struct scatter *scatter, void *values, void *longer, size_t size,
                        bool loading)
{
    if (size == sizeof(double))
        move_elements(scatter, values, longer, sizeof(double), loading);
    else if (size == sizeof(uint16_t))
        move_elements(scatter, values, longer, sizeof(uint16_t), loading);
    else
        move_elements(scatter, values, longer, 1, loading);
}

void archive_scattered(struct archive *archive, struct scatter *scatter, void *values,
                       size_t element_size)
{
    if (archive->failed)
        return;
    if (archive->recorder.vector) {
        archive->recorder.vector(archive, scatter, values, element_size);
        return;
    }
    void *longer = scatter->positions ? calloc((size_t)scatter->length + 1, element_size) : values;
    if (!longer) {
        archive->failed = !out_of_memory(archive->error);
        return;
    }
    if (scatter->positions && !archive->loading)
        move_vector(scatter, values, longer, element_size, false);
    if (element_size == sizeof(double))
        archive_sparse(archive, longer, scatter->length);
    else
        archive_bytes(archive, longer, (size_t)scatter->length * element_size);
    if (scatter->positions && archive->loading)
        move_vector(scatter, values, longer, element_size, true);
    if (scatter->positions)
        free(longer);
}

uint32_t archive_header(struct archive *archive, const char *name, uint32_t version)
{
    char found_name[8];
    uint32_t found_version = version;
    memcpy(found_name, name, sizeof found_name);
    ARCHIVE_VALUE(archive, found_name);
    archive_require(archive, memcmp(found_name, name, sizeof found_name) == 0,
                    "is of another kind");
    ARCHIVE_VALUE(archive, found_version);
    archive_require(archive, found_version <= version, "is from a later release of Saddle");
    return found_version;
}

bool archive_seal(struct archive *archive)
{
    uint64_t expected = XXH3_64bits_digest(&archive->checksum), found = expected;
    ARCHIVE_VALUE(archive, found);
    return archive_require(archive, found == expected, "is damaged: its checksum differs");
}

bool archive_length(struct archive *archive, int64_t *count, void *address_of_array,
                    int64_t *capacity, size_t size)
{
    ARCHIVE_VALUE(archive, *count);
    if (archive_require(archive, (uint64_t)*count <= INT32_MAX, "is inconsistent") &&
        *count > *capacity && !grow_array(address_of_array, capacity, *count, size))
        archive->failed = !out_of_memory(archive->error);
    return !archive->failed;
}
