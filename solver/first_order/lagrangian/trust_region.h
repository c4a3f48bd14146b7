/* Maximises a separable concave gain over a ball, in expected linear time.
 *
 * As a multiplier t grows from 0, the best point moves each coordinate at a speed proportional to
 * its slope, until it meets a bound. So the squared distance is piecewise quadratic in t, and the
 * t that reaches the radius is found by selection among the breakpoints, without sorting them. */
#ifndef SADDLE_FIRST_ORDER_LAGRANGIAN_TRUST_REGION_H
#define SADDLE_FIRST_ORDER_LAGRANGIAN_TRUST_REGION_H

#include "support/parallel.h"

#include <math.h>

struct breakpoint {
    double at;
    double rate; /* scale slope^2; negated if the coordinate starts here rather than stops */
};

/* Begin with `breakpoints` alone set, to room for one per bounded and two per kinked coordinate. */
struct trust_region {
    struct breakpoint *breakpoints;
    int64_t count;
    double free_rate; /* of the coordinates that never stop */
    double initial_rate;
};

/* A coordinate that gains `slope` >= 0 per unit for `room` units, and beyond them `later_slope`,
 * which is smaller; at or below 0 that is a bound. A move of d adds d^2 / scale to the squared
 * norm. */
static inline void trust_region_add(struct trust_region *region, double scale, double slope,
                                    double room, double later_slope)
{
    double rate = scale * slope * slope, later_rate = scale * later_slope * later_slope;
    if (room > 0 && rate > 0) {
        region->initial_rate += rate;
        if (room == INFINITY) {
            region->free_rate += rate;
            return;
        }
        region->breakpoints[region->count++] = (struct breakpoint){room / (scale * slope), rate};
    }
    if (later_slope > 0 && later_rate > 0 && room < INFINITY)
        region->breakpoints[region->count++] =
            (struct breakpoint){room / (scale * later_slope), -later_rate};
}

enum {
    MOST_REGION_PARTS = 16
};

/* The greatest gain within `radius`, divided by it; for radius 0, the limit of that. The
 * coordinates are those of all `count` parts in all the blocks of `extent`. */
double trust_region_gain_rate(struct trust_region *parts, int count, double radius,
                              struct extent extent);

#endif
