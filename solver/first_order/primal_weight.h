/* The primal weight w divides the primal step and multiplies the dual one. The method is fastest
 * when
 *
 *     w = ||y - y*|| / ||x - x*||,
 *
 * so it starts at ||c|| / ||b||, and at each restart moves half way, in logarithms, to the ratio of
 * the distances that y and x have covered in the epoch. All norms are those of the scaled problem.
 */
#ifndef SADDLE_FIRST_ORDER_PRIMAL_WEIGHT_H
#define SADDLE_FIRST_ORDER_PRIMAL_WEIGHT_H

#include "first_order/lagrangian/metric.h"

/* The rule can feed on itself: a smaller weight lets x move further, which lowers the weight again.
 * A swing is a change by a large factor against the direction of the last one. After the first few,
 * each halves the share of the way that the weight moves. Saved as it is. */
struct primal_weight {
    double value;
    double lowest, highest; /* since the last swing; 0 before the first update */
    int32_t direction, swings;
};

/* Leaves out loose bounds and penalties (model/outliers.h). */
double initial_primal_weight(const struct lp *lp, struct point scales, int threads);

/* An epoch's move, on the problem that it ran on. */
struct movement {
    const struct lp *lp;
    struct point scales, from, to;
};

/* Where the epoch ended, on the whole problem. */
struct standing {
    const struct lp *lp;
    struct point scales;
    const struct iterate *iterate;
};

/* A move that is lost in rounding says nothing of the distance to go. The weight then balances the
 * primal and the dual error of `standing`, if that is given. */
void primal_weight_update(struct primal_weight *weight, struct movement movement,
                          const struct standing *standing, int threads);

#endif
