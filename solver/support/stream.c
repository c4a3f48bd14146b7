/* Sources and sinks over memory and files. */
#include "saddle.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static ptrdiff_t read_span(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    (void)error;
    struct saddle_span *span = context;
    size = size < span->size ? size : span->size;
    if (size == 0)
        return 0;
    memcpy(buffer, span->bytes, size);
    *span = (struct saddle_span){(const char *)span->bytes + size, span->size - size};
    return (ptrdiff_t)size;
}

static ptrdiff_t read_file(void *file, void *buffer, size_t size, struct saddle_error *error)
{
    size_t count = fread(buffer, 1, size, file);
    if (!ferror(file))
        return (ptrdiff_t)count;
    saddle_fail(error, SADDLE_IO_ERROR, "cannot read: %s", strerror(errno));
    return -1;
}

static bool write_file(void *file, const void *bytes, size_t size, struct saddle_error *error)
{
    return size == 0 || fwrite(bytes, 1, size, file) == size ||
           saddle_fail(error, SADDLE_IO_ERROR, "cannot write: %s", strerror(errno));
}

struct saddle_source saddle_span_source(struct saddle_span *span)
{
    return (struct saddle_source){read_span, span};
}

struct saddle_source saddle_file_source(void *file)
{
    return (struct saddle_source){read_file, file};
}

struct saddle_sink saddle_file_sink(void *file)
{
    return (struct saddle_sink){write_file, file};
}
