#include "integer/heuristics/fixings.h"

#include <stdlib.h>

static int by_doubt(const void *a, const void *b)
{
    const struct fixing *one = a, *other = b;
    return one->doubt != other->doubt ? (one->doubt > other->doubt) - (one->doubt < other->doubt)
           : one->tie != other->tie   ? (one->tie > other->tie) - (one->tie < other->tie)
                                      : one->column - other->column;
}

bool fixings_create(struct fixings *self, struct pool *pool, struct choice_of_neighbourhood choice,
                    struct surroundings around)
{
    const struct mip *problem = &around.subproblem->problem;
    const struct domain *domain = &around.subproblem->domain;
    int32_t free_count = 0;
    *self = (struct fixings){NEW_ARRAY(pool, struct fixing, problem->columns), .count = 0};
    for (int32_t j = 0; self->list && j < problem->columns; j++)
        self->list[j] = (struct fixing){j, .doubt = INFINITY};
    for (int32_t k = 0; self->list && k < problem->integer_count; k++) {
        int32_t j = problem->integers[k];
        double price = around.at_root ? fabs(around.at_root[k].reduced_cost) : 0;
        self->list[j].tie = -(price + INTEGRALITY_TOLERANCE) * random_between(&choice.seed, 1, 2);
        free_count += domain->global_lower[j] < domain->global_upper[j];
    }
    self->too_many = (int32_t)((1 - choice.free_share) * free_count);
    if (!self->list || !choice.neighbourhood->propose(around.subproblem, &choice.seed, self->list))
        return false;
    for (int32_t j = 0; j < problem->columns; j++)
        if (self->list[j].doubt < INFINITY)
            self->list[self->count++] = self->list[j];
    qsort(self->list, (size_t)self->count, sizeof *self->list, by_doubt);
    return true;
}

/* A column is counted by the change that has fixed it. */
static int32_t fixed_since(const struct domain *domain, int64_t place)
{
    int32_t count = 0;
    for (; place < domain->trail_length; place++) {
        int32_t j = domain->trail[place].change.column;
        count += domain->problem->is_integer[j] && is_fixed(domain, j) &&
                 more(domain->latest[j][DOWN], domain->latest[j][UP]) == place;
    }
    return count;
}

void fixings_apply(const struct fixings *self, const struct domain *domain,
                   struct saddle_model *model)
{
    for (int32_t k = 0; k < domain->problem->integer_count; k++) {
        int32_t j = domain->problem->integers[k];
        model->column_lower[j] = domain->lower[j];
        model->column_upper[j] = domain->upper[j];
    }
    for (const struct fixing *f = self->list; f < self->list + self->next; f++)
        if (!model->is_integer[f->column])
            model->column_lower[f->column] = model->column_upper[f->column] =
                clamp(f->value, domain->lower[f->column], domain->upper[f->column]);
}

bool fixings_advance(struct fixings *self, struct domain *domain)
{
    if (self->next == self->count || self->too_many <= 0 || !domain_propagate(domain))
        return false;
    struct fixing fixing = self->list[self->next++];
    int32_t j = fixing.column;
    int64_t trail = domain->trail_length;
    *domain->work += 100;
    if (!domain->problem->is_integer[j])
        return true;
    if (domain_fix(domain, j,
                   clamp(finite_or_zero(fixing.value), domain->lower[j], domain->upper[j])))
        self->too_many -= fixed_since(domain, trail);
    else
        domain_undo(domain, trail);
    return true;
}
