#include "support/error.h"

#include "support/utf8.h"

#include <stdio.h>
#include <string.h>

/* Terminals obey U+0080 to U+009F too. */
static bool is_control(const unsigned char *character)
{
    return character[0] < ' ' || character[0] == 0x7f ||
           (character[0] == 0xc2 && character[1] < 0xa0);
}

void format_message(char *message, size_t size, const char *format, va_list arguments)
{
    vsnprintf(message, size, format, arguments);
    char *end = message;
    for (const char *at = message; *at;) {
        int length = utf8_length(at);
        bool is_printable = length > 0 && !is_control((const unsigned char *)at);
        memmove(end, is_printable ? at : "?", is_printable ? (size_t)length : 1);
        end += is_printable ? length : 1;
        at += length > 0 ? length : 1;
    }
    *end = '\0';
}

void append_message(char *message, size_t size, const char *format, ...)
{
    size_t used = strlen(message);
    va_list arguments;
    va_start(arguments, format);
    format_message(message + used, size - used, format, arguments);
    va_end(arguments);
}

bool saddle_fail(struct saddle_error *error, enum saddle_code code, const char *format, ...)
{
    struct saddle_error made = {.code = code}; /* an argument may be the old message */
    va_list arguments;
    va_start(arguments, format);
    format_message(made.message, sizeof made.message, format, arguments);
    va_end(arguments);
    *error = made;
    return false;
}

bool saddle_permit_ask(struct saddle_permit permit, int64_t bytes, struct saddle_error *error)
{
    return !permit.ask || permit.ask(permit.context, bytes, error);
}

bool fail_at_line(struct saddle_error *error, int64_t line, const char *format, ...)
{
    char cause[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    format_message(cause, sizeof cause, format, arguments);
    va_end(arguments);
    saddle_fail(error, SADDLE_INVALID_MODEL, "line %lld: %s", (long long)line, cause);
    error->line = line;
    return false;
}

bool out_of_memory(struct saddle_error *error)
{
    saddle_fail(error, SADDLE_NO_MEMORY, "out of memory");
    return false;
}
