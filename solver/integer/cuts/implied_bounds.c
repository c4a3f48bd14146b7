/* Implied bound cuts: variable bounds that probing has found, and that no row states. */
#include "integer/cuts/draft.h"
#include "integer/cuts/implications.h"

static void offer_bound(struct separation *self, int32_t j, enum direction side,
                        struct variable_bound bound)
{
    double sign = side == UP ? 1 : -1;
    self->subproblem->counts.work += 10;
    if (!isfinite(bound.factor) ||
        !(sign * (self->x[j] - bound.factor * self->x[bound.column] - bound.constant) >
          LEAST_EFFICACY))
        return;
    sum_add(&self->cut, j, sign);
    sum_add(&self->cut, bound.column, -sign * bound.factor);
    offer_cut(self, sign * bound.constant);
}

static void separate(struct separation *self)
{
    const struct survey *survey = self->subproblem->survey;
    for (int64_t k = 0; k < survey->count; k++)
        offer_bound(self, survey->bounds[k].column, survey->bounds[k].side,
                    survey->bounds[k].bound);
    for (int64_t k = 0; k < self->implication_count && has_time(self); k++) {
        struct bound_change change = self->implications[k].change;
        offer_bound(self, change.column, !change.direction,
                    variable_bound_of(self, self->implications[k]));
    }
}

const struct separator IMPLIED_BOUND_SEPARATOR = {"an implied bound cut", separate};
