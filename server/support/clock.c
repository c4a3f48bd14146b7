#include "server/support/clock.h"

#include <stdio.h>
#include <time.h>

double thread_seconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

int64_t wall_milliseconds(void)
{
    struct timespec time;
    clock_gettime(CLOCK_REALTIME, &time);
    return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

char *format_time(int64_t milliseconds, char text[TIME_SIZE])
{
    time_t seconds = milliseconds / 1000;
    struct tm parts;
    size_t length = strftime(text, TIME_SIZE, "%Y-%m-%dT%H:%M:%S", gmtime_r(&seconds, &parts));
    snprintf(text + length, TIME_SIZE - length, ".%03dZ", (int)(milliseconds % 1000));
    return text;
}
