#include "server/support/log.h"

#include "saddle.h"
#include "server/support/clock.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    LINE_SIZE = 4096,
    VALUE_SIZE = 700
};

static enum log_level threshold = LOG_INFO;

void log_set_level(enum log_level level)
{
    threshold = level;
}

static int begin_line(char line[LINE_SIZE], enum log_level level, const char *event)
{
    static const char *const names[] = {"debug", "info", "warning", "error"};
    char time[TIME_SIZE];
    return snprintf(line, LINE_SIZE, "time=%s level=%s event=%s",
                    format_time(wall_milliseconds(), time), names[level], event);
}

static int append_value(char *out, const char *text)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_./:";
    bool quoted = *text == '\0' || text[strspn(text, plain)] != '\0';
    int length = 0;
    if (quoted)
        out[length++] = '"';
    for (const unsigned char *at = (const unsigned char *)text; *at && length < VALUE_SIZE - 8;
         at++)
        length += snprintf(out + length, 5,
                           *at < ' ' || *at > '~'      ? "\\x%02x"
                           : *at == '"' || *at == '\\' ? "\\%c"
                                                       : "%c",
                           *at);
    if (quoted)
        out[length++] = '"';
    return length;
}

void log_pairs(enum log_level level, const char *event, ...)
{
    if (level < threshold)
        return;
    char line[LINE_SIZE];
    int length = begin_line(line, level, event);
    va_list pairs;
    va_start(pairs, event);
    for (const char *key;
         (key = va_arg(pairs, const char *)) && length < LINE_SIZE - VALUE_SIZE - 64;) {
        const char *text = va_arg(pairs, const char *);
        if (!text)
            continue;
        length += snprintf(line + length, 60, " %s=", key);
        length += append_value(line + length, text);
    }
    va_end(pairs);
    line[length++] = '\n';
    fwrite(line, 1, (size_t)length, stderr);
}

void log_listening(const char *url)
{
    char line[LINE_SIZE];
    begin_line(line, LOG_INFO, "ready");
    fprintf(stderr, "%s version=" SADDLE_VERSION " listening on %s\n", line, url);
}
