#ifndef SADDLE_SUPPORT_UTF8_H
#define SADDLE_SUPPORT_UTF8_H

#include <stdint.h>

/* The length of the well-formed character at `text`, or 0 if there is none. */
int utf8_length(const char *text);
/* The length of as much of `text` as fits in `most` bytes, without a part of a character. */
int utf8_prefix(const char *text, int most);
/* Writes up to 4 bytes and returns how many. */
int utf8_encode(uint32_t code_point, char *out);

#endif
