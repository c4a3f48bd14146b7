#include "linear/ldl/ldl.h"

#include "support/numeric.h"

bool ldl_create(struct ldl *self, const struct sparse *by_rows, const struct sparse *by_columns,
                struct line_order order, const struct kernels *kernels)
{
    *self = (struct ldl){0};
    self->pattern = pattern_create(&self->pool, by_rows, by_columns, &order);
    if (self->pool.failed || !factor_create(&self->factor, &self->pattern, order, kernels))
        return false;
    self->permuted = NEW_ARRAY(&self->pool, double, self->factor.layout.size);
    return self->permuted != NULL;
}

void ldl_free(struct ldl *self)
{
    factor_free(&self->factor);
    pool_free(&self->pool);
}

void ldl_set_diagonal(struct ldl *self, const double *of_rows, double shift, double least_share,
                      int threads)
{
    const struct pattern *pattern = &self->pattern;
    struct factor *factor = &self->factor;
    factor->rounding = least_share;
    PARALLEL_FOR(threads, pattern->nodes)
    for (int32_t node = 0; node < pattern->nodes; node++) {
        int32_t line = line_of_node(pattern, node);
        factor->diagonal[factor->layout.positions[node]] =
            line < 0 ? -1 / factor->weights[~line] : shift + (of_rows ? of_rows[line] : 0);
    }
}

/* A short column has u = (A'v - f) / H, which moves A f / H to the right side of its rows. */
void ldl_forward(struct ldl *self, const double *g, double *solution, int threads)
{
    const struct pattern *pattern = &self->pattern;
    const int32_t *positions = self->factor.layout.positions;
    int32_t m = pattern->by_rows->lines;
    for (int32_t node = m; node < pattern->nodes; node++) {
        int32_t j = pattern->long_columns[node - m];
        self->permuted[positions[node]] = solution[j] / self->factor.weights[j];
        solution[j] = 0;
    }
    PARALLEL_FOR_UNEVEN(threads, entries_of(pattern->by_rows), m)
    for (int32_t i = 0; i < m; i++)
        self->permuted[positions[i]] = g[i] + line_product(pattern->by_rows, i, solution);
    factor_forward(&self->factor, self->permuted, threads);
}

void ldl_backward(struct ldl *self, double *solution, int threads)
{
    const int32_t *positions = self->factor.layout.positions;
    int32_t m = self->pattern.by_rows->lines, n = self->pattern.by_rows->width;
    factor_backward(&self->factor, self->permuted, threads);
    PARALLEL_FOR(threads, m)
    for (int32_t i = 0; i < m; i++)
        solution[n + i] = self->permuted[positions[i]];
}

void ldl_solve_columns(const struct ldl *self, struct range columns, double *solution)
{
    const struct pattern *pattern = &self->pattern;
    const double *v = solution + pattern->by_rows->width, *weights = self->factor.weights;
    for (int32_t j = (int32_t)columns.begin; j < columns.end; j++) {
        int32_t node = length_of(pattern->by_columns, j) < pattern->shortest_long
                           ? -1
                           : pattern->column_nodes[j];
        solution[j] = node < 0 ? weights[j] * line_product(pattern->by_columns, j, v) - solution[j]
                               : self->permuted[self->factor.layout.positions[node]];
    }
}

void ldl_solve(struct ldl *self, const double *right, double *solution, int threads)
{
    int32_t n = self->pattern.by_rows->width;
    PARALLEL_FOR(threads, n)
    for (int32_t j = 0; j < n; j++)
        solution[j] = self->factor.weights[j] * right[j];
    ldl_forward(self, right + n, solution, threads);
    ldl_backward(self, solution, threads);
    struct blocks blocks = blocks_of(n);
    PARALLEL_FOR_BLOCKS(threads, entries_of(self->pattern.by_rows))
    for (int k = 0; k < blocks.count; k++)
        ldl_solve_columns(self, nth_block(blocks, k), solution);
}
