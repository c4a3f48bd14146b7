/* Chooses the variable with the largest merit, which is its squared infeasibility over its weight.
 *
 * A pivot changes few variables, and near the end few are infeasible. So the infeasible ones are
 * kept in a list, which the methods tell of every change. Far from the end, that list can be a
 * hundred times as long as a pivot's row and column. So the best of it are kept in a shortlist too,
 * which is drawn up anew when none of them reaches its cutoff any more. */
#ifndef SADDLE_SIMPLEX_PRICING_H
#define SADDLE_SIMPLEX_PRICING_H

#include "simplex/tableau.h"

struct pricing {
    int32_t *listed, count;
    int32_t infeasibilities;
    /* By variable: positive if it is infeasible, 0 if it is not, and negative if it is no longer
     * but is still in the list. */
    double *squares;
    struct candidate {
        int32_t variable;
        double merit; /* as it was last noted */
    } *shortlist;
    int32_t short_count;
    int32_t *places; /* by variable: in the shortlist, counted from 1, or 0 */
    double cutoff;   /* no other variable has a larger merit; infinite if there is no shortlist */
    int64_t scanned; /* in the shortlist, since it was drawn up */
};

/* Tell success by `pool->failed`. */
void pricing_create(struct pricing *pricing, struct pool *pool, int32_t variables);
void pricing_clear(struct pricing *pricing);
/* -1 if every variable is feasible. */
int32_t pricing_choose(struct pricing *pricing, struct tableau *tableau);

static inline void put_on_shortlist(struct pricing *pricing, int32_t j, double merit)
{
    if (pricing->places[j] == 0)
        pricing->places[j] = ++pricing->short_count;
    pricing->shortlist[pricing->places[j] - 1] = (struct candidate){j, merit};
}

/* Call it whenever a variable's infeasibility or its weight has changed. */
static inline void pricing_note(struct pricing *pricing, const struct tableau *t, int32_t j,
                                double infeasibility)
{
    double before = pricing->squares[j];
    bool is_listed = before != 0, is_infeasible = fabs(infeasibility) > t->numbers.tolerance;
    double now = is_infeasible ? infeasibility * infeasibility : -(double)is_listed;
    pricing->listed[pricing->count] = j;
    pricing->count += is_infeasible & !is_listed;
    pricing->infeasibilities += is_infeasible - (before > 0);
    pricing->squares[j] = now;
    if (pricing->cutoff < INFINITY &&
        (now > pricing->cutoff * t->weights[j] || pricing->places[j] > 0))
        put_on_shortlist(pricing, j, now / t->weights[j]);
}

static inline void pricing_drop(struct pricing *pricing, const struct tableau *t, int32_t j)
{
    pricing_note(pricing, t, j, 0);
}

#endif
