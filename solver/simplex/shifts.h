/* Small changes to the costs and the bounds, and their removal.
 *
 * The dual method needs a basis that is dual feasible, and can make any basis so by shifting costs.
 * The primal method shifts bounds likewise. Each also perturbs them at random when it stalls on a
 * degenerate vertex, which rules out cycling. The other method then cleans up. */
#ifndef SADDLE_SIMPLEX_SHIFTS_H
#define SADDLE_SIMPLEX_SHIFTS_H

#include "simplex/tableau.h"

static inline void shift_cost(struct tableau *t, int32_t j, double reduced_cost)
{
    t->cost[j] += reduced_cost - t->d[j];
    t->d[j] = reduced_cost;
    t->numbers.has_shifted_costs = true;
}

void shift_infeasible_costs(struct tableau *tableau);
void shift_infeasible_bounds(struct tableau *tableau);
void perturb_costs(struct tableau *tableau);
void perturb_bounds(struct tableau *tableau);
/* Counts a step, and says whether so many have had no length that it is time to perturb. */
bool is_stalling(struct tableau *tableau, bool was_degenerate);

/* Neither recomputes what depends on it. Nonbasic variables move with their bounds. */
void restore_costs(struct tableau *tableau);
void restore_bounds(struct tableau *tableau);

#endif
