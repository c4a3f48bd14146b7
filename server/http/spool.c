#include "server/http/spool.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum {
    HELD_SIZE = 1 << 20,
    SMALL_REST = 1 << 16
};

bool spool_hold(struct spool *spool, const void *bytes, size_t size, struct saddle_error *error)
{
    if (size == 0)
        return true;
    if (spool->held_size + size > spool->capacity) {
        size_t capacity = (spool->held_size + size) / 2 * 3 + 256;
        char *held = realloc(spool->held, capacity);
        if (!held)
            return no_memory(error);
        spool->held = held;
        spool->capacity = capacity;
    }
    memcpy(spool->held + spool->held_size, bytes, size);
    spool->held_size += size;
    return true;
}

bool spool_should_flush(const struct spool *spool)
{
    return spool->held_size >= HELD_SIZE;
}

static int open_nameless(const char *directory)
{
    int file = open(directory, O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
    if (file >= 0 || errno != EOPNOTSUPP)
        return file;
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/spool-XXXXXX", directory);
    file = mkostemp(path, O_CLOEXEC);
    if (file >= 0)
        unlink(path);
    return file;
}

bool spool_flush(struct spool *spool, struct saddle_error *error)
{
    if (spool->file < 0)
        spool->file = open_nameless(spool->directory);
    for (size_t done = 0; done < spool->held_size;) {
        ssize_t count = spool->file < 0
                            ? -1
                            : pwrite(spool->file, spool->held + done, spool->held_size - done,
                                     spool->on_disk + (off_t)done);
        if (count < 0)
            return storage_failure(error, errno);
        done += (size_t)count;
    }
    spool->on_disk += (int64_t)spool->held_size;
    spool->held_size = 0;
    return true;
}

bool spool_append(struct spool *spool, const void *bytes, size_t size, struct saddle_error *error)
{
    return spool_hold(spool, bytes, size, error) &&
           (!spool_should_flush(spool) || spool_flush(spool, error));
}

static bool write_spool(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    struct spool *spool = context;
    struct saddle_error stays_in_memory;
    bool disk_has_failed = spool_should_flush(spool);
    if (!spool_hold(spool, bytes, size, error))
        return false;
    if (!disk_has_failed && spool_should_flush(spool))
        spool_flush(spool, &stays_in_memory);
    return true;
}

static ptrdiff_t read_spool(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct spool *spool = context;
    int64_t in_file = spool->on_disk - spool->read_position;
    ptrdiff_t count;
    if (in_file > 0) {
        count = pread(spool->file, buffer, size < (size_t)in_file ? size : (size_t)in_file,
                      spool->read_position);
        if (count <= 0) {
            storage_failure(error, count < 0 ? errno : EIO);
            return -1;
        }
    } else {
        struct saddle_span rest = {spool->held ? spool->held - in_file : NULL,
                                   spool->held_size - (size_t)-in_file};
        count = saddle_span_source(&rest).read(&rest, buffer, size, error);
    }
    spool->read_position += count;
    return count;
}

struct saddle_sink spool_sink(struct spool *spool)
{
    return (struct saddle_sink){write_spool, spool};
}

struct saddle_source spool_source(struct spool *spool)
{
    return (struct saddle_source){read_spool, spool};
}

void spool_set_aside(struct spool *spool)
{
    struct saddle_error stays_in_memory;
    spool->read_position = 0;
    if (spool->capacity > SMALL_REST && spool_flush(spool, &stays_in_memory)) {
        free(spool->held);
        spool->held = NULL;
        spool->capacity = 0;
    }
}

void spool_free(struct spool *spool)
{
    if (spool->file >= 0)
        close(spool->file);
    free(spool->held);
    *spool = spool_in(spool->directory);
}
