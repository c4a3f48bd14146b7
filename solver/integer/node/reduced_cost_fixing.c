#include "integer/node/reduced_cost_fixing.h"

/* A bound that leaves more values than this is not worth having. */
#define MOST_ROOM 1e6

struct reduced_costs reduced_costs_create(struct pool *pool, const struct mip *problem)
{
    return (struct reduced_costs){-INFINITY,
                                  NEW_ARRAY(pool, struct priced_column, problem->integer_count)};
}

void reduced_costs_take(struct reduced_costs *self, struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    self->bound = subproblem->relaxation.bound;
    for (int32_t k = 0; k < problem->integer_count; k++)
        self->integers[k].reduced_cost = relaxation_reduced_cost(
            &subproblem->relaxation, problem->integers[k], &self->integers[k].at);
    subproblem->counts.work += 3 * (int64_t)problem->integer_count;
}

bool fix_by_reduced_costs(const struct reduced_costs *self, struct subproblem *subproblem)
{
    const struct mip *problem = &subproblem->problem;
    struct domain *domain = &subproblem->domain;
    double gap = larger(0, subproblem->incumbent.cutoff - self->bound);
    for (int32_t k = 0; gap < INFINITY && k < problem->integer_count; k++) {
        struct priced_column column = self->integers[k];
        if (!(gap < MOST_ROOM * fabs(column.reduced_cost)))
            continue;
        double room = floor(gap / fabs(column.reduced_cost) + INTEGRALITY_TOLERANCE);
        bool is_at_upper = column.reduced_cost < 0;
        domain_tighten(domain, (struct bound_change){problem->integers[k], is_at_upper,
                                                     column.at + (is_at_upper ? -room : room)});
    }
    return domain_propagate(domain);
}
