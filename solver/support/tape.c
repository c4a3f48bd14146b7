#include "support/tape.h"

#include "support/error.h"
#include "support/memory.h"

#include <string.h>

/* Precedes each call's bytes, which are padded to keep the next header aligned. */
struct header {
    int64_t size;
    int64_t element_size; /* 0 for plain bytes */
    int32_t count, length;
    int64_t positions; /* where on the tape they are; -1 for none */
};

static int64_t aligned(int64_t size)
{
    return (size + 7) / 8 * 8;
}

static int64_t append(struct archive *archive, const void *bytes, int64_t size)
{
    struct tape *tape = archive->recorder.context;
    int64_t at = tape->size;
    if (!archive->failed && !RESERVE(tape->bytes, tape->capacity, at + aligned(size) + 1))
        archive->failed = !out_of_memory(archive->error);
    if (!archive->failed && size > 0) {
        memcpy(tape->bytes + at, bytes, (size_t)size);
        tape->size += aligned(size);
    }
    return at;
}

static void record_bytes(struct archive *archive, const void *bytes, size_t size)
{
    append(archive, &(struct header){.size = (int64_t)size}, sizeof(struct header));
    append(archive, bytes, (int64_t)size);
}

/* A scatter's positions are copied after the first vector that uses them. */
static void record_vector(struct archive *archive, struct scatter *scatter, const void *values,
                          size_t element_size)
{
    const struct tape *tape = archive->recorder.context;
    int64_t size = scatter->count * (int64_t)element_size;
    bool first_use = scatter->positions && scatter->recorded_at == 0;
    int64_t extra = first_use ? scatter->count * (int64_t)sizeof *scatter->positions : 0;
    if (first_use)
        scatter->recorded_at = tape->size + (int64_t)sizeof(struct header) + aligned(size);
    struct header header = {aligned(size) + extra, (int64_t)element_size, scatter->count,
                            scatter->length, scatter->positions ? scatter->recorded_at : -1};
    append(archive, &header, sizeof header);
    append(archive, values, size);
    append(archive, scatter->positions, extra);
}

void tape_record(struct tape *tape, struct archive *archive, struct saddle_error *error)
{
    tape->size = 0;
    *archive = (struct archive){.recorder = {record_bytes, record_vector, tape}, .error = error};
}

void tape_play(const struct tape *tape, struct archive *archive)
{
    for (int64_t at = 0; at < tape->size;) {
        struct header header;
        memcpy(&header, tape->bytes + at, sizeof header);
        char *data = tape->bytes + at + sizeof header;
        struct scatter scatter = {
            header.positions < 0 ? NULL : (const int32_t *)(tape->bytes + header.positions),
            header.count, header.length, 0};
        if (header.element_size == 0)
            archive_bytes(archive, data, (size_t)header.size);
        else
            archive_scattered(archive, &scatter, data, (size_t)header.element_size);
        at += (int64_t)sizeof header + aligned(header.size);
    }
}
