/* The norm in which a method works, which sets its steps:
 *
 *     ||z||^2 = primal_weight sum x_j^2 / scales.x_j + sum y_i^2 / scales.y_i / primal_weight
 *
 * Column j steps by step scales.x_j / primal_weight, and row i by step scales.y_i primal_weight.
 * That equals multiplying the rows and columns of A by the scales' square roots, without touching
 * A. */
#ifndef SADDLE_FIRST_ORDER_LAGRANGIAN_METRIC_H
#define SADDLE_FIRST_ORDER_LAGRANGIAN_METRIC_H

#include "first_order/lagrangian/problem.h"

struct metric {
    struct point scales;
    double primal_weight, step;
};

/* sum (a - b)^2 / scale. `b` may be NULL for zeros. */
double scaled_distance_squared(struct extent extent, const double *a, const double *b,
                               const double *scale);
/* ||a - b||. `b` may hold NULLs for the origin. */
double metric_distance(const struct metric *metric, const struct lp *lp, struct point a,
                       struct point b, int threads);

#endif
