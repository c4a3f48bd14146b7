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

/* Moves the rows' sums to the spare vector. */
static struct sparse_vector *take_sums(struct tableau *t)
{
    struct sparse_vector *vector = &t->spare;
    vector->count = 0;
    for (int32_t i = 0; i < t->form->lp.rows; i++) {
        if (t->sums[i] != 0)
            sparse_vector_add(vector, i, t->sums[i]);
        t->sums[i] = 0;
    }
    return vector;
}

static double precise_residual(const struct tableau *t, int32_t i)
{
    const struct sparse *rows = &t->form->by_rows;
    struct compensated residual = {t->x[rows->width + i], 0};
    for (int64_t k = rows->starts[i], end = rows->starts[i + 1]; k < end; k++)
        if (t->x[rows->indices[k]] != 0)
            residual = plus_product(residual, -t->x[rows->indices[k]], rows->values[k]);
    return compensated_value(residual);
}

/* This and refine_reduced_costs return the largest correction. */
static double refine_values(struct tableau *t)
{
    PARALLEL_FOR(t->form->threads, standard_form_size(t->form))
    for (int32_t i = 0; i < t->form->lp.rows; i++)
        t->sums[i] = RESIDUAL_SCALE * precise_residual(t, i);
    struct sparse_vector *vector = take_sums(t);
    lu_solve(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++)
        t->x[vector->indices[k]] += vector->values[k] / RESIDUAL_SCALE;
    count_work(t, 2 * standard_form_size(t->form));
    return sparse_vector_largest(vector) / RESIDUAL_SCALE;
}

void compute_values(struct tableau *t)
{
    int64_t entries = 0;
    for (int32_t j = 0; j < t->variables; j++) {
        t->x[j] = t->states[j] == BASIC ? 0 : t->x[j];
        if (t->x[j] != 0)
            entries += add_line(&t->form->by_columns, j, -t->x[j], t->sums);
    }
    struct sparse_vector *vector = take_sums(t);
    lu_solve(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++)
        t->x[vector->indices[k]] = vector->values[k];
    count_work(t, entries + 3 * (int64_t)t->variables);
    double largest = sparse_vector_largest(vector);
    for (int left = most_refinements(t, largest); left > 0; left--)
        if (refine_values(t) <= SOLVE_ERROR * largest)
            break;
}

/* These two make the reduced costs c - [A -I]'y, and the basic ones 0. */
static void price_by_rows(struct tableau *t, const struct sparse_vector *y)
{
    int64_t entries = 0;
    copy_vector(t->d, t->cost, t->variables);
    for (int32_t k = 0; k < y->count; k++) {
        entries += add_line(&t->form->by_rows, y->indices[k], -y->values[k], t->d);
        t->d[t->form->lp.columns + y->indices[k]] += y->values[k];
    }
    for (int32_t j = 0; j < t->variables; j++)
        t->d[j] = t->states[j] == BASIC ? 0 : t->d[j];
    count_work(t, entries + 3 * (int64_t)t->variables);
}

static void price_by_columns(struct tableau *t, const struct sparse_vector *y)
{
    const struct standard_form *form = t->form;
    for (int32_t k = 0; k < y->count; k++)
        t->sums[y->indices[k]] = y->values[k];
    PARALLEL_FOR(form->threads, standard_form_size(form))
    for (int32_t j = 0; j < t->variables; j++)
        t->d[j] =
            t->states[j] == BASIC ? 0 : t->cost[j] - line_product(&form->by_columns, j, t->sums);
    fill_vector(t->sums, 0, form->lp.rows);
    count_work(t, standard_form_size(form));
}

static inline double precise_reduced_cost(const struct tableau *t, int32_t j, double *terms)
{
    const struct sparse *columns = &t->form->by_columns;
    const double *y = t->sums;
    struct compensated reduced_cost = {t->cost[j], 0};
    *terms = 0;
    for (int64_t k = columns->starts[j], end = columns->starts[j + 1]; k < end; k++) {
        reduced_cost = plus_product(reduced_cost, -y[columns->indices[k]], columns->values[k]);
        *terms += fabs(y[columns->indices[k]] * columns->values[k]);
    }
    return compensated_value(reduced_cost);
}

/* Holds y in `sums`. Only the reduced costs that are `small` enough for it to matter are refined.
 */
static double refine_reduced_costs(struct tableau *t, double small)
{
    const struct standard_form *form = t->form;
    struct sparse_vector *vector = &t->spare;
    int32_t n = form->lp.columns, m = form->lp.rows;
    double *y = t->sums;
    for (int32_t i = 0; i < m; i++)
        y[i] = t->d[n + i] - t->cost[n + i];
    vector->count = 0;
    for (int32_t j = 0; j < n; j++)
        if (t->states[j] == BASIC)
            sparse_vector_add(vector, j, 0);
    PARALLEL_FOR(form->threads, standard_form_size(form))
    for (int32_t k = 0; k < vector->count; k++)
        vector->values[k] =
            RESIDUAL_SCALE * precise_reduced_cost(t, vector->indices[k], &(double){0});
    lu_solve_transposed(&t->lu, vector, vector);
    for (int32_t k = 0; k < vector->count; k++) {
        int32_t i = vector->indices[k];
        y[i] += t->states[n + i] == BASIC ? 0 : vector->values[k] / RESIDUAL_SCALE;
        t->d[n + i] = t->cost[n + i] + y[i];
    }
    PARALLEL_FOR_UNEVEN(form->threads, standard_form_size(form), n)
    for (int32_t j = 0; j < n; j++) {
        if (fabs(t->d[j]) > small || t->states[j] == BASIC)
            continue;
        double terms, reduced_cost = precise_reduced_cost(t, j, &terms);
        t->d[j] = fabs(reduced_cost) > DBL_EPSILON * terms ? reduced_cost : 0;
    }
    fill_vector(y, 0, m);
    count_work(t, 2 * standard_form_size(form));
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
    (2 * vector->count > t->form->lp.rows ? price_by_columns : price_by_rows)(t, vector);
    double largest = sparse_vector_largest(vector);
    for (int left = most_refinements(t, largest); left > 0; left--)
        if (refine_reduced_costs(t, WORST_SOLVE_ERROR * larger(1, largest)) <=
            SOLVE_ERROR * largest)
            break;
}
