/* The clock, which limits and reports may read, and iterates may not. */
#ifndef SADDLE_SUPPORT_CLOCK_H
#define SADDLE_SUPPORT_CLOCK_H

#include <time.h>

/* In seconds. */
static inline double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

#endif
