/* Fixes one integer column after another at the whole number nearest to its value in the
 * relaxation, and propagates each. Where that leaves no point, it takes the next number the other
 * way. Where that fails too, and the search has no point yet, it learns a nogood and starts again.
 */
#include "integer/heuristics/heuristic.h"

enum {
    WORK_PER_STEP = 5000000,
    MOST_STARTS = 200
};

static bool persists(const struct subproblem *subproblem)
{
    return subproblem->incumbent.cutoff == INFINITY;
}

static bool fix_near(struct subproblem *subproblem, int32_t j, double value)
{
    struct domain *domain = &subproblem->domain;
    int64_t trail = domain->trail_length;
    double first = clamp(nearest_whole(value), domain->lower[j], domain->upper[j]);
    if (domain_fix(domain, j, first))
        return true;
    if (persists(subproblem))
        subproblem_learn(subproblem);
    domain_undo(domain, trail);
    bool rises = first == domain->lower[j] || (first < domain->upper[j] && value > first);
    return domain_fix(domain, j, first + (rises ? 1 : -1));
}

static enum heuristic_step start_again(struct attempt *attempt)
{
    struct subproblem *self = attempt->subproblem;
    int64_t learnt = self->domain.nogoods.learnt;
    if (!persists(self) || attempt->setbacks++ >= MOST_STARTS)
        return HEURISTIC_GIVES_UP;
    subproblem_learn(self);
    domain_undo(&self->domain, self->marked_trail);
    attempt->position = 0;
    return self->domain.nogoods.learnt > learnt && domain_propagate(&self->domain)
               ? HEURISTIC_GOES_ON
               : HEURISTIC_GIVES_UP;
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
        if (!is_fixed(&self->domain, j) && !fix_near(self, j, point->x[j]))
            return start_again(attempt);
    }
    for (int32_t j = 0; j < self->problem.columns; j++)
        self->trial.x[j] = clamp(point->x[j], self->domain.lower[j], self->domain.upper[j]);
    return HEURISTIC_HAS_POINT;
}

const struct heuristic ROUNDING_HEURISTIC = {.step = step};
