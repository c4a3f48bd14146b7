/* Takes a ray of multipliers to an edge of the cone of rays, one bound fewer at a time.
 *
 * The form has no costs, and only the bounds that the ray uses. So the ray is a dual feasible point
 * with a positive objective. Each basic variable whose reduced cost is not 0 is pushed, as in
 * crossover.h, but in the direction that does not lower that objective: towards 0 if the variable
 * is within its bound, and away from 0 if it violates it. Either it or an entering variable ends
 * with a reduced cost of 0, and is never pushed again. If all could be, the objective would be 0.
 * So some push is never blocked, and its row of the tableau is the edge. */
#ifndef SADDLE_SIMPLEX_RAY_PUSH_H
#define SADDLE_SIMPLEX_RAY_PUSH_H

#include "simplex/dual_ratio_test.h"

/* Takes multipliers of the unscaled form, and marks the free columns as the first basis. */
void ray_push_start(struct tableau *tableau, const double *y);
/* Pushes the first variable from `*next` on that needs it, and leaves its number there. A ray is as
 * in dual_step. */
enum step ray_push(struct tableau *tableau, struct dual_breakpoint *breakpoints, int32_t *next);

#endif
