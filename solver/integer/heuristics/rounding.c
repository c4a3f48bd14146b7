/* Fixes one integer column after another at the whole number nearest to its value in the
 * relaxation, and propagates each. Where that leaves no point, it takes the next number the other
 * way. */
#include "integer/heuristics/heuristic.h"

enum {
    WORK_PER_STEP = 5000000
};

static bool fix_near(struct domain *domain, int32_t j, double value)
{
    int64_t trail = domain->trail_length;
    double first = clamp(nearest_whole(value), domain->lower[j], domain->upper[j]);
    if (domain_fix(domain, j, first))
        return true;
    domain_undo(domain, trail);
    bool rises = first == domain->lower[j] || (first < domain->upper[j] && value > first);
    return domain_fix(domain, j, first + (rises ? 1 : -1));
}

/* The fractional ones come first, since they have the consequences that the others must follow. */
static enum heuristic_step step(struct attempt *attempt)
{
    struct subproblem *self = attempt->subproblem;
    const struct lp_point *point = &self->point;
    int64_t most_work = self->counts.work + WORK_PER_STEP;
    for (int32_t *k = &attempt->position;
         *k < point->fractional_count + self->problem.integer_count; ++*k) {
        int32_t j = *k < point->fractional_count
                        ? point->fractional[*k]
                        : self->problem.integers[*k - point->fractional_count];
        if (self->counts.work > most_work)
            return HEURISTIC_GOES_ON;
        if (!is_fixed(&self->domain, j) && !fix_near(&self->domain, j, point->x[j]))
            return HEURISTIC_GIVES_UP;
    }
    for (int32_t j = 0; j < self->problem.columns; j++)
        self->trial.x[j] = clamp(point->x[j], self->domain.lower[j], self->domain.upper[j]);
    return HEURISTIC_HAS_POINT;
}

const struct heuristic ROUNDING_HEURISTIC = {.step = step};
