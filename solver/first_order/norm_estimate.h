/* Power iteration for the norm of the scaled matrix, which it approaches from below. */
#ifndef SADDLE_FIRST_ORDER_NORM_ESTIMATE_H
#define SADDLE_FIRST_ORDER_NORM_ESTIMATE_H

#include "first_order/lagrangian/metric.h"

/* Begins zeroed. */
struct norm_estimate {
    double norm;
    int steps;
    bool settled;
};

/* One step. `vectors` carries the iteration's state. */
void estimate_norm(struct norm_estimate *estimate, const struct problem *problem,
                   struct point scales, struct point vectors, int threads);

#endif
