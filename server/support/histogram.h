/* Counts of durations, as Prometheus wants them. Any thread may add to one. */
#ifndef SERVER_SUPPORT_HISTOGRAM_H
#define SERVER_SUPPORT_HISTOGRAM_H

#include <stdatomic.h>

enum {
    HISTOGRAM_BUCKETS = 16
};

/* In seconds. The last is infinite. */
extern const double HISTOGRAM_BOUNDS[HISTOGRAM_BUCKETS];

struct histogram {
    atomic_llong counts[HISTOGRAM_BUCKETS]; /* each above the bound before it */
    atomic_llong microseconds;
};

void histogram_add(struct histogram *histogram, double seconds);

#endif
