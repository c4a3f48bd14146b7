/* Chooses the variable whose squared infeasibility is largest beside its weight.
 *
 * A pivot changes few variables, and near the end few are infeasible. So the infeasible ones are
 * kept in a list, which the methods tell of every change. */
#ifndef SADDLE_SIMPLEX_PRICING_H
#define SADDLE_SIMPLEX_PRICING_H

#include "simplex/tableau.h"

struct pricing {
    int32_t *listed, count;
    /* By variable: positive if it is infeasible, 0 if it is not, and negative if it is no longer
     * but is still in the list. */
    double *squares;
};

/* Tell success by `pool->failed`. */
void pricing_create(struct pricing *pricing, struct pool *pool, int32_t variables);
void pricing_clear(struct pricing *pricing);
/* -1 if every variable is feasible. */
int32_t pricing_choose(struct pricing *pricing, struct tableau *tableau);

static inline void pricing_note(struct pricing *pricing, int32_t j, double infeasibility,
                                double tolerance)
{
    bool is_listed = pricing->squares[j] != 0, is_infeasible = fabs(infeasibility) > tolerance;
    pricing->listed[pricing->count] = j;
    pricing->count += is_infeasible & !is_listed;
    pricing->squares[j] = is_infeasible ? infeasibility * infeasibility : -(double)is_listed;
}

static inline void pricing_drop(struct pricing *pricing, int32_t j)
{
    pricing_note(pricing, j, 0, 0);
}

#endif
