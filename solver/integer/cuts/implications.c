#include "integer/cuts/implications.h"

static void keep_violated(struct separation *self, struct bound_change premise)
{
    struct subproblem *subproblem = self->subproblem;
    const struct domain *domain = &subproblem->domain;
    for (int32_t place = 1; place < domain->trail_length; place++) {
        struct bound_change change = domain->trail[place].change;
        double miss = (change.direction == UP ? 1 : -1) * (change.value - self->x[change.column]);
        if (miss <= INTEGRALITY_TOLERANCE ||
            domain->latest[change.column][change.direction] != place)
            continue;
        subproblem->failed |=
            !RESERVE(self->implications, self->implication_capacity, self->implication_count + 1);
        if (!subproblem->failed)
            self->implications[self->implication_count++] = (struct implication){premise, change};
    }
}

/* Returns whether the premise is possible. */
static bool probe(struct separation *self, struct bound_change premise)
{
    struct domain *domain = &self->subproblem->domain;
    bool is_possible = domain_impose(domain, premise);
    if (is_possible)
        keep_violated(self, premise);
    domain_undo(domain, 0);
    if (!is_possible && domain_impose(domain, opposite_of(premise)))
        domain_commit(domain);
    return is_possible;
}

static void take_implied_bounds(struct separation *self)
{
    for (int64_t k = 0; k < self->implication_count; k++) {
        struct bound_change change = self->implications[k].change;
        struct variable_bound bound = variable_bound_of(self, self->implications[k]);
        if (!self->is_integer[change.column] && isfinite(bound.factor))
            keep_if_closer(self, change.column, !change.direction, bound);
    }
}

/* A round that runs out of time leaves other columns to the next. */
bool find_implications(struct separation *self)
{
    struct subproblem *subproblem = self->subproblem;
    const struct lp_point *point = &subproblem->point;
    struct domain *domain = &subproblem->domain;
    uint64_t first = random_next(&subproblem->random) >> 1;
    bool is_tighter = false;
    for (int32_t k = 0; k < point->fractional_count && has_time(self); k++) {
        int32_t j = point->fractional[(first + (uint64_t)k) % (uint64_t)point->fractional_count];
        for (enum direction side = DOWN; side <= UP; side++)
            if (!domain->is_empty && is_binary(domain, j))
                is_tighter |= !probe(self, branch_from(j, side, point->x[j]));
    }
    take_implied_bounds(self);
    return is_tighter;
}

struct variable_bound variable_bound_of(const struct separation *self,
                                        struct implication implication)
{
    struct bound_change premise = implication.premise, change = implication.change;
    double global = (change.direction == UP ? self->lower : self->upper)[change.column];
    double factor = premise.direction == UP ? change.value - global : global - change.value;
    return (struct variable_bound){premise.column, factor, change.value - factor * premise.value};
}
