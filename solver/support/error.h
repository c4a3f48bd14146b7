/* Messages that are safe to show, whatever bytes of the user's they quote. */
#ifndef SADDLE_SUPPORT_ERROR_H
#define SADDLE_SUPPORT_ERROR_H

#include "saddle.h"

#include <stdarg.h>

/* Both return false. */
bool out_of_memory(struct saddle_error *error);
bool fail_at_line(struct saddle_error *error, int64_t line, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* Like vsnprintf, but control characters and bytes that are not UTF-8 become '?'. */
void format_message(char *message, size_t size, const char *format, va_list arguments);
/* Appends to `message` in the same way. */
void append_message(char *message, size_t size, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#endif
