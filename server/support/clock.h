#ifndef SERVER_SUPPORT_CLOCK_H
#define SERVER_SUPPORT_CLOCK_H

#include "proto/clock.h"

#include <stdint.h>

enum {
    TIME_SIZE = 32
};

/* The processor time that this thread has had. */
double thread_seconds(void);
/* Since 1970. */
int64_t wall_milliseconds(void);
/* As RFC 3339, in UTC. Returns `text`. */
char *format_time(int64_t milliseconds, char text[TIME_SIZE]);

#endif
