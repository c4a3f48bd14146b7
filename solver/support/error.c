#include "support/error.h"

#include "support/utf8.h"

#include <stdio.h>
#include <string.h>

void format_message(char *message, size_t size, const char *format, va_list arguments)
{
    vsnprintf(message, size, format, arguments);
    for (char *at = message; *at;) {
        int length = utf8_length(at);
        if (length == 0 || (unsigned char)*at < ' ' || *at == 0x7f)
            *at++ = '?';
        else
            at += length;
    }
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
