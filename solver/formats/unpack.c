/* A source that decompresses another as it is read, and bounds how much comes out. */
#include "formats/codecs.h"
#include "support/error.h"
#include "support/numeric.h"

#include <stdlib.h>

enum {
    INPUT_SIZE = 1 << 16,
    PEEK_SIZE = 4096,
    MAX_READ = 1 << 30
};

struct unpacker {
    struct saddle_source packed;
    const struct codec *codec; /* NULL if the input is not compressed */
    void *stream;              /* NULL between the members of a concatenation */
    int64_t produced, max_bytes;
    struct saddle_span unread, peeked;
    unsigned char input[INPUT_SIZE], peek[PEEK_SIZE];
};

/* Reads until `size` bytes or the end. */
static ptrdiff_t read_fully(struct saddle_source source, unsigned char *buffer, size_t size,
                            struct saddle_error *error)
{
    ptrdiff_t total = 0, count = 1;
    for (; count > 0 && (size_t)total < size; total += count)
        count = source.read(source.context, buffer + total, size - (size_t)total, error);
    return count < 0 ? -1 : total;
}

static bool refill(struct unpacker *self, struct saddle_error *error)
{
    ptrdiff_t count = read_fully(self->packed, self->input, INPUT_SIZE, error);
    self->unread = (struct saddle_span){self->input, (size_t)more(count, 0)};
    return count >= 0;
}

static bool decompress(struct unpacker *self, struct codec_buffers *buffers,
                       struct saddle_error *error)
{
    for (size_t room = buffers->out_size; buffers->out_size == room;) {
        if (self->unread.size == 0 && !refill(self, error))
            return false;
        bool ended = self->unread.size == 0;
        if (!self->stream && ended)
            return true;
        if (!self->stream)
            self->stream = self->codec->open();
        buffers->in = self->unread.bytes;
        buffers->in_size = self->unread.size;
        enum codec_state state =
            self->stream ? self->codec->run(self->stream, buffers) : CODEC_NO_MEMORY;
        self->unread = (struct saddle_span){buffers->in, buffers->in_size};
        if (state == CODEC_NO_MEMORY)
            return out_of_memory(error);
        if (state == CODEC_END) {
            self->codec->close(self->stream);
            self->stream = NULL;
        } else if (state == CODEC_DAMAGED || (ended && buffers->out_size == room)) {
            return saddle_fail(error, SADDLE_INVALID_MODEL, "the %s data is %s", self->codec->name,
                               state == CODEC_DAMAGED ? "damaged" : "cut short");
        }
    }
    return true;
}

static ptrdiff_t read_unpacked(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct unpacker *self = context;
    if (self->peeked.size > 0)
        return saddle_span_source(&self->peeked).read(&self->peeked, buffer, size, error);
    ptrdiff_t count;
    if (self->codec) {
        struct codec_buffers buffers = {.out = buffer,
                                        .out_size = size < MAX_READ ? size : MAX_READ};
        count = decompress(self, &buffers, error) ? buffers.out - (unsigned char *)buffer : -1;
    } else {
        struct saddle_source from =
            self->unread.size ? saddle_span_source(&self->unread) : self->packed;
        count = from.read(from.context, buffer, size, error);
    }
    self->produced += more(count, 0);
    if (self->max_bytes == 0 || self->produced <= self->max_bytes)
        return count;
    saddle_fail(error, SADDLE_TOO_LARGE,
                "the decompressed data is larger than the limit of %lld bytes",
                (long long)self->max_bytes);
    return -1;
}

bool saddle_unpack_open(struct saddle_source *plain, struct saddle_source packed, int64_t max_bytes,
                        struct saddle_error *error)
{
    struct unpacker *self = malloc(sizeof *self);
    *plain = (struct saddle_source){0};
    if (!self)
        return out_of_memory(error);
    memset(self, 0, offsetof(struct unpacker, input));
    self->packed = packed;
    self->max_bytes = max_bytes;
    if (!refill(self, error)) {
        free(self);
        return false;
    }
    self->codec = codec_for(self->unread);
    *plain = (struct saddle_source){read_unpacked, self};
    return true;
}

bool saddle_unpack_peek(struct saddle_source plain, struct saddle_span *start,
                        struct saddle_error *error)
{
    struct unpacker *self = plain.context;
    ptrdiff_t count = self->peeked.bytes ? (ptrdiff_t)self->peeked.size
                                         : read_fully(plain, self->peek, PEEK_SIZE, error);
    *start = self->peeked = (struct saddle_span){self->peek, (size_t)more(count, 0)};
    return count >= 0;
}

void saddle_unpack_close(struct saddle_source plain)
{
    struct unpacker *self = plain.context;
    if (self && self->stream)
        self->codec->close(self->stream);
    free(self);
}
