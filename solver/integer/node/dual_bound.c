#include "integer/node/dual_bound.h"

#include "verdict/termination.h"

/* A reduced cost is noise within so many tolerances. */
#define NOISE_OF_COSTS 10
#define FAR_AS_GIVEN 1e6
/* In a ray, as shares of its largest multiplier: what is noise, and the least that it must prove.
 */
#define NOISE_OF_RAY 1e-11
#define LEAST_PROOF 1e-9
#define ROUNDING_OF_PROOF 1e-11

struct charges {
    double sum, terms;
};

static void charge(struct charges *charges, double amount)
{
    charges->sum += amount;
    charges->terms += fabs(amount);
}

/* A multiplier that calls for an infinite bound is left out, and so is noise at a far one. */
static void add_row(struct tableau *t, int32_t i, double y, double noise, double *r,
                    struct charges *charges)
{
    const struct standard_form *form = t->form;
    int32_t logical = form->lp.columns + i;
    double bound = bound_called_for(y, form->lower[logical], form->upper[logical]);
    if (y == 0 || isinf(bound) || (fabs(bound) >= form->far && fabs(y) <= noise))
        return;
    charge(charges, y * bound);
    count_work(t, add_line(&form->by_rows, i, -y, r));
}

/* A big M can scale a binary's bounds until they are far, and its cost until that looks like noise.
 * Yet the bound rests on both. */
static void add_columns(struct tableau *t, double noise, double *r, struct charges *charges)
{
    const struct standard_form *form = t->form;
    for (int32_t j = 0; j < form->lp.columns; j++) {
        double bound = bound_called_for(r[j], form->lower[j], form->upper[j]);
        bool is_noise = fabs(r[j]) <= noise && fabs(bound) >= form->far &&
                        fabs(bound * form->units[j]) >= FAR_AS_GIVEN && bound != t->x[j];
        charge(charges, r[j] * (is_noise ? t->x[j] : bound));
        r[j] = is_noise ? 0 : r[j];
    }
    count_work(t, 3 * (int64_t)t->variables);
}

struct dual_bound bound_of_multipliers(struct tableau *t, double *reduced_costs)
{
    const struct standard_form *form = t->form;
    int32_t n = form->lp.columns;
    double noise = NOISE_OF_COSTS * t->numbers.tolerance;
    struct charges dual = {0}, primal = {0};
    for (int32_t j = 0; j < n; j++) {
        reduced_costs[j] = form->cost[j];
        charge(&primal, form->cost[j] * t->x[j]);
    }
    for (int32_t i = 0; i < form->lp.rows; i++)
        add_row(t, i, t->d[n + i] - t->cost[n + i], noise, reduced_costs, &dual);
    add_columns(t, noise, reduced_costs, &dual);
    return (struct dual_bound){isnan(dual.sum) ? -INFINITY : dual.sum, primal.sum, primal.terms};
}

double surplus_of_row(struct tableau *t, int32_t leaving, double *r)
{
    const struct sparse_vector *y = &t->inverse_row;
    double sign = copysign(1, bound_violation(t, leaving)), size = sparse_vector_largest(y);
    struct charges charges = {0};
    fill_vector(r, 0, t->form->lp.columns);
    for (int32_t k = 0; k < y->count; k++)
        add_row(t, y->indices[k], sign * y->values[k], NOISE_OF_RAY * size, r, &charges);
    add_columns(t, NOISE_OF_RAY * size, r, &charges);
    return charges.sum - LEAST_PROOF * size - ROUNDING_OF_PROOF * charges.terms;
}
