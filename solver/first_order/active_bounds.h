/* Tells when the set of active bounds last changed, after which the iterates converge linearly. */
#ifndef SADDLE_FIRST_ORDER_ACTIVE_BOUNDS_H
#define SADDLE_FIRST_ORDER_ACTIVE_BOUNDS_H

#include "first_order/lagrangian/problem.h"

/* A hash of which columns are at which bound, and of which inequalities have a multiplier of 0. */
uint64_t hash_active_bounds(const struct problem *problem, struct point point, int threads);

#endif
