#include "server/support/histogram.h"

#include <math.h>

const double HISTOGRAM_BOUNDS[HISTOGRAM_BUCKETS] = {
    0.001, 0.005, 0.025, 0.1, 0.25, 1, 2.5, 10, 30, 60, 300, 900, 3600, 14400, 86400, INFINITY};

void histogram_add(struct histogram *histogram, double seconds)
{
    int bucket = 0;
    while (seconds > HISTOGRAM_BOUNDS[bucket])
        bucket++;
    histogram->counts[bucket]++;
    histogram->microseconds += llround(1e6 * seconds);
}
