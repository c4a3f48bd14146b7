/* One line per event on standard error, as key=value pairs (logfmt). */
#ifndef SERVER_SUPPORT_LOG_H
#define SERVER_SUPPORT_LOG_H

enum log_level {
    LOG_DEBUG,
    LOG_INFO,
    LOG_WARNING,
    LOG_ERROR
};
#define LOG_LEVELS "debug|info|warning|error"

void log_set_level(enum log_level level);

/* Takes pairs of a key and a text, up to a NULL key. A NULL text is left out; others are quoted and
 * escaped where needed. */
void log_pairs(enum log_level level, const char *event, ...) __attribute__((sentinel));
#define LOG(level, ...) log_pairs(LOG_##level, __VA_ARGS__, NULL)

/* Always printed, ending in the plain words "listening on URL", which scripts wait for. */
void log_listening(const char *url);

#endif
