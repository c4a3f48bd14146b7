/* A relaxation's bound rises by |r_j| for each unit that column j leaves the bound that its reduced
 * cost calls for. So a point that is better than the incumbent cannot be far from there. The root's
 * reduced costs are kept, since they say more with each incumbent, and say it of the whole tree. */
#ifndef SADDLE_INTEGER_NODE_REDUCED_COST_FIXING_H
#define SADDLE_INTEGER_NODE_REDUCED_COST_FIXING_H

#include "integer/node/subproblem.h"

struct reduced_costs {
    double bound;
    struct priced_column {
        double reduced_cost, at;
    } *integers; /* in the order of the problem's */
};

/* Tell success by `pool->failed`. */
struct reduced_costs reduced_costs_create(struct pool *pool, const struct mip *problem);
/* After a solve that has given a bound. */
void reduced_costs_take(struct reduced_costs *costs, struct subproblem *subproblem);
/* Tightens the domain and propagates. Returns whether any point is left. */
bool fix_by_reduced_costs(const struct reduced_costs *costs, struct subproblem *subproblem);

#endif
