/* One round of looking for cuts: inequalities that every integer point meets, and the relaxation's
 * solution does not. They use only global bounds, and so hold in the whole tree.
 *
 * Most separators sum some rows, each as the equality a'x - s = 0 with its activity s as one more
 * variable. Any such sum is valid, so its weights need not be exact. It becomes a knapsack
 * (knapsack.h), and that a cut (mixed_rounding.h, cover.h). selection.h chooses among the cuts. */
#ifndef SADDLE_INTEGER_CUTS_SEPARATION_H
#define SADDLE_INTEGER_CUTS_SEPARATION_H

#include "integer/cuts/candidates.h"
#include "integer/cuts/linear_sum.h"

/* Two bounds whose distances differ by less are equally close. */
#define EQUALLY_CLOSE 1e-9

/* Where the first holds, so does the second. */
struct implication {
    struct bound_change premise, change;
};

struct separation {
    struct subproblem *subproblem;
    struct sparse rows, columns; /* of the relaxation */
    int32_t n;                   /* its columns; the rows' activities follow them as variables */
    /* By variable. */
    double *x, *lower, *upper;
    bool *is_integer;
    /* By column, and then DOWN for the lower: the one that x is closest to. */
    struct variable_bound (*variable_bounds)[2];

    struct implication *implications; /* see implications.h */
    int64_t implication_count, implication_capacity;

    struct linear_sum sum;      /* of rows, by variable */
    struct linear_sum integers; /* scratch */
    struct term *terms;         /* scratch */
    double *spare;              /* scratch */
    struct linear_sum cut;      /* by column: the one that is being drawn up */
    const char *source;         /* the separator at work */
    struct candidates *candidates;
    int64_t most_work;
    struct pool pool;
};

struct separator {
    const char *name;
    /* Adds candidates until `has_time` says no more. */
    void (*separate)(struct separation *separation);
};

extern const struct separator AGGREGATION_SEPARATOR, GOMORY_SEPARATOR, IMPLIED_BOUND_SEPARATOR,
    CLIQUE_SEPARATOR, PARITY_SEPARATOR;

/* For the node's point. False if out of memory; free it either way, which tells the subproblem so.
 */
bool separation_create(struct separation *separation, struct subproblem *subproblem,
                       struct candidates *candidates);
void separation_free(struct separation *separation);
/* Offers a variable bound for a continuous column. */
void keep_if_closer(struct separation *separation, int32_t j, enum direction side,
                    struct variable_bound bound);

static inline bool has_time(const struct separation *self)
{
    return self->subproblem->counts.work < self->most_work;
}

static inline void add_row_to_sum(struct separation *self, int32_t i, double weight)
{
    FOR_ENTRIES (&self->rows, i, k)
        sum_add(&self->sum, self->rows.indices[k], weight * self->rows.values[k]);
    sum_add(&self->sum, self->n + i, -weight);
    self->subproblem->counts.work += 4 * length_of(&self->rows, i);
}

/* How far a variable is from its simple bound on one side. */
static inline double distance_to_bound(const struct separation *self, int32_t j,
                                       enum direction side)
{
    return larger(0, side == UP ? self->upper[j] - self->x[j] : self->x[j] - self->lower[j]);
}

/* The same for its variable bound. */
static inline double distance_to_variable_bound(const struct separation *self, int32_t j,
                                                enum direction side)
{
    if (j >= self->n || self->variable_bounds[j][side].column < 0)
        return INFINITY;
    struct variable_bound bound = self->variable_bounds[j][side];
    double above = bound.factor * self->x[bound.column] + bound.constant - self->x[j];
    return larger(0, side == UP ? above : -above);
}

#endif
