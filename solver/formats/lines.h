/* The lines of a text file, however an editor saved it: with or without a byte-order mark, in an
 * 8-bit encoding, UTF-16 or UTF-32, and with LF, CRLF or CR line ends. */
#ifndef SADDLE_FORMATS_LINES_H
#define SADDLE_FORMATS_LINES_H

#include "saddle.h"

struct lines {
    int64_t number; /* of the line last returned, from 1 */
    bool failed;
    struct saddle_source source;
    struct saddle_error *error;
    char *buffer, *last;
    int64_t capacity, begin, end;
    int64_t longest; /* a limit on a line's bytes, or 0 */
    bool ended, repeat, after_return;
    int unit_size; /* 1, 2 or 4 bytes */
    bool big_endian;
    unsigned char partial[4]; /* a wide character that a read has split */
    int partial_size;
};

/* `source` is from saddle_unpack_open. */
bool lines_open(struct lines *lines, struct saddle_source source, int64_t longest,
                struct saddle_error *error);
/* The next line, which the caller may change until the next call. NULL at the end or on failure. */
char *lines_next(struct lines *lines);
void lines_close(struct lines *lines);

/* Makes the next call return the same line again. */
static inline void lines_put_back(struct lines *lines)
{
    lines->repeat = true;
}

static inline bool is_blank(char c)
{
    return c != '\0' && (unsigned char)c <= ' ';
}

static inline char *skip_blanks(char *text)
{
    while (is_blank(*text))
        text++;
    return text;
}

#endif
