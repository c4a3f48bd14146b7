#include "first_order/methods/cholesky.h"

#include "support/numeric.h"

#include <stdlib.h>
#include <suitesparse/cholmod.h>

enum {
    MOST_ENTRIES = 500000000
};

struct cholesky {
    const struct problem *problem;
    cholmod_common common;
    cholmod_sparse *matrix; /* F = R [A D^1/2, S^1/2], of which F F' is factored */
    cholmod_factor *factor;
    struct cholesky_cost cost;
    double *permuted;
};

/* An upper bound on the entries of A A'. */
static int64_t product_entries(const struct problem *problem)
{
    double entries = 0;
    for (int32_t j = 0; j < problem->lp.columns; j++)
        entries += square(problem->by_columns.lengths[j]);
    return (int64_t)smaller(entries, 1e16);
}

static bool fill_pattern(struct cholesky *self)
{
    const struct sliced *columns = &self->problem->by_columns;
    int32_t m = self->problem->lp.rows, n = self->problem->lp.columns;
    self->matrix = cholmod_allocate_sparse((size_t)m, (size_t)n + (size_t)m,
                                           (size_t)(columns->starts[columns->slices] + m), false,
                                           true, 0, CHOLMOD_REAL, &self->common);
    if (!self->matrix)
        return false;
    int *starts = self->matrix->p, *rows = self->matrix->i, count = 0;
    for (int32_t j = 0; j < n; j++) {
        struct sliced_line line = sliced_line(columns, j);
        for (int64_t k = 0; k < line.length; k++)
            rows[count++] = columns->indices[line.first + k * line.stride];
        starts[j + 1] = count;
    }
    for (int32_t i = 0; i < m; i++) {
        rows[count++] = i;
        starts[n + i + 1] = count;
    }
    return true;
}

bool cholesky_analyze(struct cholesky **result, const struct problem *problem,
                      struct cholesky_cost most)
{
    *result = NULL;
    int64_t products = product_entries(problem);
    if (products > most.factor || problem->work > MOST_ENTRIES ||
        fewer(products, (int64_t)problem->lp.rows * problem->lp.rows) > MOST_ENTRIES)
        return true;
    struct cholesky *self = calloc(1, sizeof *self);
    if (!self)
        return false;
    self->problem = problem;
    cholmod_start(&self->common);
    self->common.print = 0;
    self->common.supernodal = CHOLMOD_SIMPLICIAL;
    self->common.nmethods = 1;
    self->common.method[0].ordering = CHOLMOD_AMD;
    self->common.grow2 = 0;
    self->permuted = calloc((size_t)problem->lp.rows, sizeof(double));
    if (self->permuted && fill_pattern(self))
        self->factor = cholmod_analyze(self->matrix, &self->common);
    bool ok = self->factor || self->common.status == CHOLMOD_TOO_LARGE;
    self->cost.solve = (int64_t)(3 * self->common.lnz) + 20 * (int64_t)problem->lp.rows;
    self->cost.factor = (int64_t)smaller(self->common.fl, 1e16) + 2 * products + 10 * problem->work;
    if (self->factor && self->common.lnz < MOST_ENTRIES && self->cost.solve <= most.solve &&
        self->cost.factor <= most.factor)
        *result = self;
    else
        cholesky_free(self);
    return ok;
}

struct cholesky_cost cholesky_cost(const struct cholesky *self)
{
    return self->cost;
}

static bool pivots_exceed(const cholmod_factor *factor, double least)
{
    const int *starts = factor->p;
    const double *values = factor->x;
    for (size_t k = 0; k < factor->n; k++)
        if (!(values[starts[k]] > least))
            return false;
    return true;
}

bool cholesky_factor(struct cholesky *self, const double *column_scales, const double *slack_scales,
                     const double *row_factors, double shift)
{
    const struct sliced *columns = &self->problem->by_columns;
    double *value = self->matrix->x;
    for (int32_t j = 0; j < self->problem->lp.columns; j++) {
        struct sliced_line line = sliced_line(columns, j);
        double root = sqrt(column_scales[j]);
        for (int64_t k = 0, at = line.first; k < line.length; k++, at += line.stride)
            *value++ = row_factors[columns->indices[at]] * sliced_value(columns, at) * root;
    }
    for (int32_t i = 0; i < self->problem->lp.rows; i++)
        *value++ = row_factors[i] * sqrt(slack_scales[i]);
    for (double beta[2] = {shift, 0};; beta[0] *= 100) {
        if (!cholmod_factorize_p(self->matrix, beta, NULL, 0, self->factor, &self->common))
            return false;
        /* Only NaN fails with a shift of 1, and the driver reports that. */
        if (beta[0] >= 1 || pivots_exceed(self->factor, beta[0] / 2))
            return true;
    }
}

/* The factor is L D L' with a unit L, each column stored with its pivot first. */
void cholesky_solve(struct cholesky *self, const double *row_factors, const double *rhs,
                    double *solution)
{
    const cholmod_factor *factor = self->factor;
    const int *order = factor->Perm, *starts = factor->p, *counts = factor->nz, *rows = factor->i;
    const double *values = factor->x;
    double *restrict u = self->permuted;
    int size = (int)factor->n;
    for (int k = 0; k < size; k++)
        u[k] = row_factors[order[k]] * rhs[order[k]];
    for (int k = 0; k < size; k++) {
        double pivot_value = u[k];
        for (int at = starts[k] + 1, end = starts[k] + counts[k]; at < end; at++)
            u[rows[at]] -= values[at] * pivot_value;
    }
    for (int k = size - 1; k >= 0; k--) {
        double even = 0, odd = 0;
        int at = starts[k] + counts[k] - 1;
        for (; at > starts[k] + 1; at -= 2) {
            even += values[at] * u[rows[at]];
            odd += values[at - 1] * u[rows[at - 1]];
        }
        if (at > starts[k])
            even += values[at] * u[rows[at]];
        u[k] = u[k] / values[starts[k]] - (even + odd);
        solution[order[k]] = row_factors[order[k]] * u[k];
    }
}

void cholesky_free(struct cholesky *self)
{
    if (!self)
        return;
    cholmod_free_factor(&self->factor, &self->common);
    cholmod_free_sparse(&self->matrix, &self->common);
    cholmod_finish(&self->common);
    free(self->permuted);
    free(self);
}
