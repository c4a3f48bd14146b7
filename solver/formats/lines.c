#include "formats/lines.h"

#include "support/error.h"
#include "support/memory.h"
#include "support/utf8.h"

#include <stdlib.h>
#include <string.h>

enum {
    READ_SIZE = 1 << 16,
    WIDE_READ_SIZE = 4096
};

bool lines_open(struct lines *lines, struct saddle_source source, int64_t longest,
                struct saddle_error *error)
{
    *lines = (struct lines){.source = source, .error = error, .longest = longest, .unit_size = 1};
    struct saddle_span start;
    if (!RESERVE(lines->buffer, lines->capacity, READ_SIZE + 1))
        return out_of_memory(error);
    lines->buffer[0] = '\0';
    if (!saddle_unpack_peek(source, &start, error))
        return false;
    if (start.size < 4)
        return true;
    /* A model starts with a mark or an ASCII character, so the zero bytes tell the encoding. */
    const unsigned char *b = start.bytes;
    bool little = (b[0] == 0xff && b[1] == 0xfe) || (b[0] != 0 && b[1] == 0);
    bool big = (b[0] == 0xfe && b[1] == 0xff) || b[0] == 0;
    lines->big_endian = big;
    if (little || big)
        lines->unit_size = (big ? b[0] == 0 && b[1] == 0 : b[2] == 0 && b[3] == 0) ? 4 : 2;
    return true;
}

static uint32_t unit_at(const struct lines *lines, const unsigned char *bytes)
{
    uint32_t unit = 0;
    for (int k = 0; k < lines->unit_size; k++)
        unit = unit << 8 | bytes[lines->big_endian ? k : lines->unit_size - 1 - k];
    return unit;
}

/* Appends UTF-16 or UTF-32 from the source to the buffer as UTF-8. */
static ptrdiff_t read_wide(struct lines *lines)
{
    unsigned char raw[WIDE_READ_SIZE + 4];
    memcpy(raw, lines->partial, (size_t)lines->partial_size);
    ptrdiff_t count = lines->source.read(lines->source.context, raw + lines->partial_size,
                                         WIDE_READ_SIZE, lines->error);
    if (count <= 0)
        return count;
    ptrdiff_t size = count + lines->partial_size, at = 0;
    for (; at + lines->unit_size <= size; at += lines->unit_size) {
        uint32_t code = unit_at(lines, raw + at);
        if (lines->unit_size == 2 && code >> 10 == 0x36) {
            if (at + 4 > size)
                break;
            at += 2;
            code = 0x10000 + ((code & 0x3ff) << 10 | (unit_at(lines, raw + at) & 0x3ff));
        }
        lines->end += utf8_encode(code > 0x10ffff ? 0 : code, lines->buffer + lines->end);
    }
    lines->partial_size = (int)(size - at);
    memcpy(lines->partial, raw + at, (size_t)lines->partial_size);
    return count;
}

static bool refill(struct lines *lines)
{
    if (lines->begin > 0)
        memmove(lines->buffer, lines->buffer + lines->begin, (size_t)(lines->end - lines->begin));
    lines->end -= lines->begin;
    lines->begin = 0;
    if (lines->longest > 0 && lines->end > lines->longest)
        return saddle_fail(lines->error, SADDLE_TOO_LARGE,
                           "line %lld is longer than the limit of %lld bytes",
                           (long long)lines->number + 1, (long long)lines->longest);
    if (!RESERVE(lines->buffer, lines->capacity, lines->end + READ_SIZE + 1))
        return out_of_memory(lines->error);
    ptrdiff_t count;
    if (lines->unit_size > 1) {
        count = read_wide(lines);
    } else {
        count = lines->source.read(lines->source.context, lines->buffer + lines->end, READ_SIZE,
                                   lines->error);
        lines->end += count > 0 ? count : 0;
    }
    lines->buffer[lines->end] = '\0';
    lines->ended = count == 0;
    return count >= 0;
}

/* Buffers the next line whole, and returns the offset of its end; -1 on failure. */
static int64_t find_line_end(struct lines *lines)
{
    for (int64_t length = 0;;) {
        if (lines->after_return && lines->begin < lines->end) {
            lines->begin += lines->buffer[lines->begin] == '\n';
            lines->after_return = false;
        }
        length += (int64_t)strcspn(lines->buffer + lines->begin + length, "\r\n");
        if (lines->begin + length < lines->end || lines->ended)
            return lines->begin + length;
        if (!refill(lines))
            return -1;
    }
}

char *lines_next(struct lines *lines)
{
    if (lines->repeat) {
        lines->repeat = false;
        return lines->last;
    }
    int64_t end = lines->failed ? -1 : find_line_end(lines);
    if (end >= 0 && end < lines->end && lines->buffer[end] == '\0') {
        fail_at_line(lines->error, lines->number + 1,
                     "this is binary data, not a model in MPS or LP format (for an OR-Tools "
                     "MPModelProto, set format=mpmodel)");
        end = -1;
    }
    lines->failed = end < 0;
    if (lines->failed || lines->begin == lines->end)
        return NULL;
    char *line = lines->buffer + lines->begin;
    lines->after_return = lines->buffer[end] == '\r';
    lines->buffer[end] = '\0';
    lines->begin = end + (end < lines->end);
    while (lines->number == 0 && strncmp(line, "\xef\xbb\xbf", 3) == 0)
        line += 3;
    lines->number++;
    return lines->last = line;
}

void lines_close(struct lines *lines)
{
    free(lines->buffer);
}
