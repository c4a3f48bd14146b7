/* Whole numbers, in arithmetic that rounds. */
#ifndef SADDLE_MODEL_WHOLE_H
#define SADDLE_MODEL_WHOLE_H

#include <math.h>
#include <stdbool.h>

/* A bound that passes a whole number by no more than this is taken to mean that number. */
#define WHOLE_BOUND_SLOP 1e-7

/* Adding 0 turns -0 into 0. */
static inline double round_up(double lower_bound)
{
    return ceil(lower_bound - WHOLE_BOUND_SLOP) + 0.0;
}

static inline double round_down(double upper_bound)
{
    return floor(upper_bound + WHOLE_BOUND_SLOP) + 0.0;
}

static inline double nearest_whole(double value)
{
    return rint(value) + 0.0;
}

static inline double distance_to_whole(double value)
{
    return fabs(value - rint(value));
}

/* But for its last bits. An infinity is whole. */
static inline bool is_whole(double value)
{
    return !(distance_to_whole(value) > 1e-14 * fabs(value));
}

#endif
