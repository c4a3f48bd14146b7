/* A new bound for one column. Branches, inferences and nogoods are all made of these. */
#ifndef SADDLE_INTEGER_PROPAGATION_BOUND_CHANGE_H
#define SADDLE_INTEGER_PROPAGATION_BOUND_CHANGE_H

#include "integer/propagation/mip.h"

/* Saved as it is. */
struct bound_change {
    int32_t column;
    int32_t direction; /* DOWN sets the upper bound, and UP the lower */
    double value;
};

/* The branch that leaves out `value`, which is not whole. */
static inline struct bound_change branch_from(int32_t column, enum direction direction,
                                              double value)
{
    return (struct bound_change){column, direction, direction == UP ? ceil(value) : floor(value)};
}

/* The other branch. */
static inline struct bound_change opposite_of(struct bound_change change)
{
    return (struct bound_change){change.column, !change.direction,
                                 change.value + (change.direction == UP ? -1 : 1)};
}

/* Whether the bounds are at least as tight as the change would make them. */
static inline bool change_holds(struct bound_change change, const double *lower,
                                const double *upper)
{
    return change.direction == UP ? lower[change.column] >= change.value
                                  : upper[change.column] <= change.value;
}

/* For a change that has been loaded. */
static inline bool is_sound_change(struct bound_change change, int32_t columns)
{
    return (uint32_t)change.column < (uint32_t)columns && (uint32_t)change.direction <= UP &&
           isfinite(change.value);
}

#endif
