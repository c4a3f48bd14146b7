#include "simplex/basic_solution.h"

#include <float.h>

/* The error of a solve, beside its largest element: what to expect, and what to reckon with. */
#define SOLVE_ERROR 1e-12
#define WORST_SOLVE_ERROR 1e-8
/* A basis that is optimal within this may become the answer. */
#define FINE_TOLERANCE 1e-8
/* Refinement is repeated while it changes the solution by more than SOLVE_ERROR. */
enum {
    MOST_REFINEMENTS = 3
};
/* Residuals are multiplied by this, or the solves would drop them as cancellations. */
#define RESIDUAL_SCALE 0x1p40

static int most_refinements(const struct tableau *t, double largest)
{
    return t->numbers.tolerance < FINE_TOLERANCE ? MOST_REFINEMENTS
                                                 : SOLVE_ERROR * largest > t->numbers.tolerance;
}

/* These two return the largest correction. */
static double refine_values(struct tableau *t)
{
    const struct sparse *columns = &t->form->by_columns;
    struct sparse_vector *vector = &t->spare;
    for (int32_t j = 0; j < t->variables; j++)
        for (int64_t k = columns->starts[j]; t->x[j] != 0 && k < columns->starts[j + 1]; k++)
            t->residuals[columns->indices[k]] =
                plus_product(t->residuals[columns->indices[k]], -t->x[j], columns->values[k]);
    vector->count = 0;
    for (int32_t i = 0; i < t->form->lp.rows; i++) {
        double residual = compensated_value(t->residuals[i]);
        if (residual != 0)
            sparse_vector_add(vector, i, RESIDUAL_SCALE * residual);
        t->residuals[i] = (struct compensated){0};
    }
    lu_solve(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++)
        t->x[vector->indices[k]] += vector->values[k] / RESIDUAL_SCALE;
    count_work(t, 2 * standard_form_size(t->form));
    return sparse_vector_largest(vector) / RESIDUAL_SCALE;
}

void compute_values(struct tableau *t)
{
    struct sparse_vector *vector = &t->spare;
    int64_t entries = 0;
    for (int32_t j = 0; j < t->variables; j++) {
        t->x[j] = t->states[j] == BASIC ? 0 : t->x[j];
        if (t->x[j] != 0)
            entries += add_line(&t->form->by_columns, j, -t->x[j], t->sums);
    }
    vector->count = 0;
    for (int32_t i = 0; i < t->form->lp.rows; i++) {
        if (t->sums[i] != 0)
            sparse_vector_add(vector, i, t->sums[i]);
        t->sums[i] = 0;
    }
    lu_solve(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++)
        t->x[vector->indices[k]] = vector->values[k];
    count_work(t, entries + 3 * (int64_t)t->variables);
    double largest = sparse_vector_largest(vector);
    for (int left = most_refinements(t, largest); left > 0; left--)
        if (refine_values(t) <= SOLVE_ERROR * largest)
            break;
}

/* Subtracts [A -I]'y from the reduced costs, and leaves the basic ones 0. */
static void apply_multipliers(struct tableau *t, const struct sparse_vector *y)
{
    int64_t entries = 0;
    for (int32_t k = 0; k < y->count; k++) {
        entries += add_line(&t->form->by_rows, y->indices[k], -y->values[k], t->d);
        t->d[t->form->lp.columns + y->indices[k]] += y->values[k];
    }
    for (int32_t j = 0; j < t->variables; j++)
        t->d[j] = t->states[j] == BASIC ? 0 : t->d[j];
    count_work(t, entries + 3 * (int64_t)t->variables);
}

static inline double precise_reduced_cost(struct tableau *t, int32_t j, double *terms)
{
    const struct sparse *columns = &t->form->by_columns;
    const double *y = t->sums;
    struct compensated reduced_cost = {t->cost[j], 0};
    *terms = 0;
    for (int64_t k = columns->starts[j], end = columns->starts[j + 1]; k < end; k++) {
        reduced_cost = plus_product(reduced_cost, -y[columns->indices[k]], columns->values[k]);
        *terms += fabs(y[columns->indices[k]] * columns->values[k]);
    }
    count_work(t, 2 * (columns->starts[j + 1] - columns->starts[j]) + 5);
    return compensated_value(reduced_cost);
}

/* Holds y in `sums`. Only the reduced costs that are `small` enough for it to matter are refined.
 */
static double refine_reduced_costs(struct tableau *t, double small)
{
    struct sparse_vector *vector = &t->spare;
    int32_t n = t->form->lp.columns, m = t->form->lp.rows;
    double *y = t->sums, terms;
    for (int32_t i = 0; i < m; i++)
        y[i] = t->d[n + i] - t->cost[n + i];
    vector->count = 0;
    for (int32_t j = 0; j < n; j++) {
        double residual = t->states[j] == BASIC ? precise_reduced_cost(t, j, &terms) : 0;
        if (residual != 0)
            sparse_vector_add(vector, j, RESIDUAL_SCALE * residual);
    }
    lu_solve_transposed(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++) {
        int32_t i = vector->indices[k];
        y[i] += t->states[n + i] == BASIC ? 0 : vector->values[k] / RESIDUAL_SCALE;
        t->d[n + i] = t->cost[n + i] + y[i];
    }
    for (int32_t j = 0; j < n; j++) {
        if (fabs(t->d[j]) > small || t->states[j] == BASIC)
            continue;
        double reduced_cost = precise_reduced_cost(t, j, &terms);
        t->d[j] = fabs(reduced_cost) > DBL_EPSILON * terms ? reduced_cost : 0;
    }
    fill_vector(y, 0, m);
    count_work(t, 2 * (int64_t)t->variables);
    return sparse_vector_largest(vector) / RESIDUAL_SCALE;
}

void compute_reduced_costs(struct tableau *t)
{
    struct sparse_vector *vector = &t->spare;
    vector->count = 0;
    for (int32_t slot = 0; slot < t->lu.upper.lines.count; slot++) {
        int32_t j = t->lu.slot_columns[slot];
        if (j >= 0 && t->cost[j] != 0)
            sparse_vector_add(vector, j, t->cost[j]);
    }
    lu_solve_transposed(&t->lu, vector, vector);
    copy_vector(t->d, t->cost, t->variables);
    apply_multipliers(t, vector);
    double largest = sparse_vector_largest(vector);
    for (int left = most_refinements(t, largest); left > 0; left--)
        if (refine_reduced_costs(t, WORST_SOLVE_ERROR * larger(1, largest)) <=
            SOLVE_ERROR * largest)
            break;
}
