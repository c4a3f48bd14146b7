/* Gives each row and column its own step size.
 *
 * Given any positive magnitudes w for the columns and v for the rows, the scales
 *
 *     w_j / sum_i |a_ij| v_i    and    v_i / sum_j |a_ij| w_j
 *
 * leave the scaled matrix a norm of at most 1 (Pock and Chambolle), so a step of 1 is safe. Among
 * all such scales, the distance to a solution is least when the magnitudes are those of that
 * distance.
 *
 * So each magnitude is a product. One part comes from Ruiz's equilibration, and is fixed. The
 * other, its correction, moves at restarts towards how far the line has just moved, which stands in
 * for the distance that it still has to go. */
#ifndef SADDLE_FIRST_ORDER_SCALING_H
#define SADDLE_FIRST_ORDER_SCALING_H

#include "first_order/lagrangian/metric.h"
#include "first_order/vector_archive.h"

struct scaling {
    struct point equilibration, corrections;
    struct point scales;
};

/* Starts from the `units` of the problem's source, with scales of 1. Tell success by
 * `pool->failed`. */
void scaling_create(struct scaling *scaling, struct pool *pool, const struct problem *problem,
                    struct point units, int threads);
/* One Ruiz pass in the max norm. Overwrites `scratch`. */
void scaling_equilibrate(struct scaling *scaling, const struct problem *problem,
                         struct point scratch, int threads);
/* Moves each correction half the way, in logarithms, to matching its line's move over an epoch. */
void scaling_adapt(struct scaling *scaling, const struct lp *lp, struct point from, struct point to,
                   int threads);
/* Recomputes the scales, and leaves the magnitudes in `magnitudes`. */
void scaling_update(struct scaling *scaling, const struct problem *problem, struct point magnitudes,
                    int threads);
/* Stores the corrections. Overwrites `scratch`. After loading, scaling_update must follow. */
void scaling_archive(struct scaling *scaling, struct vector_archive *vectors, struct point scratch);

/* The formula above. An empty line gets the square of its magnitude. */
void scales_from_magnitudes(const struct problem *problem, struct point magnitudes,
                            struct point scales, int threads);

#endif
