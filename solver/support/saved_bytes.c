#include "support/saved_bytes.h"

#include "support/error.h"
#include "support/memory.h"

#include <string.h>

bool saved_bytes_append(struct saved_bytes *saved, const void *bytes, size_t size)
{
    if (size == 0)
        return true;
    if (!RESERVE(saved->bytes, saved->capacity, saved->size + (int64_t)size) || !saved->bytes)
        return false;
    memcpy(saved->bytes + saved->size, bytes, size);
    saved->size += (int64_t)size;
    return true;
}

static bool append_or_fail(void *saved, const void *bytes, size_t size, struct saddle_error *error)
{
    return saved_bytes_append(saved, bytes, size) || out_of_memory(error);
}

struct saddle_sink saved_bytes_sink(struct saved_bytes *saved)
{
    saved->size = 0;
    return (struct saddle_sink){append_or_fail, saved};
}

void saved_bytes_archive(struct saved_bytes *saved, struct archive *archive)
{
    int64_t size = saved->size;
    ARCHIVE_VALUE(archive, size);
    if (!archive_require(archive, (uint64_t)size >> 48 == 0, "is inconsistent"))
        return;
    if (!RESERVE(saved->bytes, saved->capacity, size))
        archive->failed = !out_of_memory(archive->error);
    saved->size = archive->failed ? saved->size : size;
    archive_bytes(archive, saved->bytes, (size_t)size);
}
