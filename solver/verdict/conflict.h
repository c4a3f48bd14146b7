/* The bounds that a proof of infeasibility uses.
 *
 * A ray's multipliers, and the reduced costs -A'y that they give, each call for one bound. Those
 * bounds cannot hold together. They are a minimal such set if the ray is an edge of the cone of all
 * rays (Gleeson and Ryan, 1990), which simplex/conflict.h sees to. So a conflict is never stored.
 */
#ifndef SADDLE_VERDICT_CONFLICT_H
#define SADDLE_VERDICT_CONFLICT_H

#include "verdict/answer.h"

/* Of multipliers with the signs of minimising. Tell success by `pool->failed`, here and below. */
struct saddle_conflict conflict_of_ray(struct pool *pool, const struct saddle_model *model,
                                       const double *y);
/* Has no members unless the answer has a conflict to show. */
struct saddle_conflict conflict_of_answer(struct pool *pool, const struct answer *answer);

#endif
