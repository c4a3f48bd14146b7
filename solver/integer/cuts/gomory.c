/* Gomory's mixed-integer cuts: the rounding of the tableau's row for an integer variable that is
 * basic and fractional. */
#include "integer/cuts/mixed_rounding.h"

#include <stdlib.h>

#define LEAST_FRACTION 1e-3
/* A weight below this share of the largest is noise. */
#define LEAST_WEIGHT 1e-11

struct basic_integer {
    int32_t variable;
    double score;
};

static int by_score(const void *a, const void *b)
{
    const struct basic_integer *one = a, *other = b;
    return one->score != other->score ? (one->score < other->score) - (one->score > other->score)
                                      : one->variable - other->variable;
}

static void round_row_of(struct separation *self, struct tableau *t, int32_t j)
{
    const double *units = t->form->units;
    const struct sparse_vector *weights = &t->inverse_row;
    compute_inverse_row(t, j);
    self->subproblem->counts.work += lu_take_work(&t->lu);
    double least = LEAST_WEIGHT * sparse_vector_largest(weights);
    for (int32_t k = 0; k < weights->count; k++)
        if (fabs(weights->values[k]) > least)
            add_row_to_sum(self, weights->indices[k],
                           weights->values[k] * units[j] / units[self->n + weights->indices[k]]);
    round_sum(self, 1);
    round_sum(self, -1);
    sum_clear(&self->sum);
}

/* A row of the inverse with a small norm, which is its pricing weight, gives a deep cut. */
static void separate(struct separation *self)
{
    struct tableau *t = &self->subproblem->relaxation.basis->stages.tableau;
    struct basic_integer *list = NEW_ARRAY(&self->pool, struct basic_integer, t->variables);
    size_t count = 0;
    if (!list)
        return;
    for (int32_t j = 0; j < t->variables; j++) {
        double fraction = distance_to_whole(self->x[j]);
        if (t->states[j] == BASIC && self->is_integer[j] && fraction > LEAST_FRACTION)
            list[count++] = (struct basic_integer){
                j, fraction * (1 - fraction) / (t->weights[j] * square(t->form->units[j]))};
    }
    qsort(list, count, sizeof *list, by_score);
    for (size_t k = 0; k < count && has_time(self); k++)
        round_row_of(self, t, list[k].variable);
}

const struct separator GOMORY_SEPARATOR = {"a Gomory cut", separate};
