/* An iterate of the barrier method, and how far it is from the conditions
 *
 *     [A -I] v = 0,    [A -I]'y + sum of sign z = c,    sign (v - bound) = w.
 *
 * v holds the columns and then the logicals, and a bound's sign is 1 if it is a lower one. A fixed
 * variable, such as the logical of an equality, is a constant. A free one simply has no bounds. */
#ifndef SADDLE_BARRIER_INTERIOR_H
#define SADDLE_BARRIER_INTERIOR_H

#include "phase/standard_form.h"
#include "verdict/termination.h"

/* A point or a direction. */
struct primal_dual {
    double *v, *y;
    double *w, *z; /* by bound */
};

struct interior {
    const struct standard_form *form;
    int32_t bounds, lower_bounds; /* the lower ones come first */
    int32_t *bounded;             /* each one's variable */
    struct primal_dual point;
    /* After interior_measure: what each condition lacks, and the mean of the products. */
    double *row_residuals, *cost_residuals, *bound_residuals;
    double *reduced_costs; /* c - [A -I]'y */
    double mu;
    int threads;
    struct pool pool;
};

/* False if out of memory; free it either way. */
bool interior_create(struct interior *interior, const struct standard_form *form);
void interior_free(struct interior *interior);
/* Tell success by `pool->failed`. */
struct primal_dual primal_dual_create(struct pool *pool, const struct interior *interior);

void interior_measure(struct interior *interior);
/* Estimates what the verdict would find, in the units of the presolved LP. */
struct errors interior_errors(const struct interior *interior, struct data_norms norms);

static inline double sign_of_bound(const struct interior *interior, int32_t k)
{
    return k < interior->lower_bounds ? 1 : -1;
}

static inline double value_of_bound(const struct interior *interior, int32_t k)
{
    return (k < interior->lower_bounds ? interior->form->lower
                                       : interior->form->upper)[interior->bounded[k]];
}

static inline bool is_fixed(const struct standard_form *form, int32_t j)
{
    return form->lower[j] == form->upper[j];
}

#endif
