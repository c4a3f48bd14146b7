/* The state that the paper's methods share: an iterate, and the running sum of target points. */
#ifndef SADDLE_FIRST_ORDER_METHODS_AVERAGING_H
#define SADDLE_FIRST_ORDER_METHODS_AVERAGING_H

#include "first_order/methods/method.h"

struct averaging {
    const struct epoch *epoch;
    struct point iterate, sum;
    struct point spare; /* free during the steps; holds the average after averaging_candidate */
};

void averaging_init(struct averaging *self, const struct epoch *epoch, struct pool *pool);

/* These fit `struct method`, for a state that is or begins with a struct averaging. */
void *averaging_create(const struct epoch *epoch, struct pool *pool);
void averaging_start(void *state);
struct point averaging_candidate(void *state, enum candidate which);
struct state_points averaging_points(void *state);

#endif
