/* Chooses the scales of a metric.
 *
 * Given any positive magnitudes w for the columns and v for the rows, the scales
 *
 *     w_j / sum_i |a_ij| v_i    and    v_i / sum_j |a_ij| w_j
 *
 * leave the scaled matrix a norm of at most 1 (Pock and Chambolle), so a step of 1 is safe. Among
 * all such scales, the distance to a solution is least when the magnitudes are those of that
 * distance. */
#ifndef SADDLE_SCALING_H
#define SADDLE_SCALING_H

#include "metric.h"

/* One Ruiz pass in the max norm, improving `magnitudes`. Overwrites `scratch`. */
void equilibrate(const struct problem *problem, struct point magnitudes, struct point scratch,
                 int threads);

/* The scales above. An empty line gets the square of its magnitude. */
void scales_from_magnitudes(const struct problem *problem, struct point magnitudes,
                            struct point scales, int threads);

/* Power iteration for the norm of the scaled matrix, which it approaches from below. */
struct norm_estimate {
    double norm;
    int steps;
    bool settled;
};

/* One step. `vectors` carries the iteration's state. */
void estimate_norm(struct norm_estimate *estimate, const struct problem *problem,
                   struct point scales, struct point vectors, int threads);

#endif
