#include "first_order/methods/projection.h"

#include "linear/ldl/ldl.h"
#include "linear/ldl/ordering.h"
#include "support/numeric.h"
#include "support/parallel.h"

/* Both are relative to the system's diagonal, which is scaled to 1. */
#define REGULARIZATION 1e-11
#define CG_TOLERANCE 1e-6
enum {
    MOST_CG_STEPS = 500,
    TYPICAL_CG_STEPS = 20,
    MOST_FACTORING_STEPS = 2000
};

struct projection {
    const struct epoch *epoch;
    bool is_factored; /* otherwise it uses conjugate gradients */
    struct ldl ldl;
    struct ldl_price price;
    struct sparse by_rows, by_columns;
    double *augmented; /* scratch, with an element for each column and then for each row */
    double *slack_scales;
    double *row_factors; /* the diagonal to the power -1/2 */
    double *residual, *direction, *image, *columns;
};

static struct sparse plain_rows(struct pool *pool, const struct problem *problem)
{
    const struct sliced *sliced = &problem->by_rows;
    struct sparse rows =
        sparse_create(pool, problem->lp.rows, problem->lp.columns, sliced->starts[sliced->slices]);
    for (int32_t i = 0; !pool->failed && i < rows.lines; i++) {
        struct sliced_line line = sliced_line(sliced, i);
        for (int64_t k = 0; k < line.length; k++) {
            rows.indices[rows.starts[i] + k] = sliced->indices[line.first + k * line.stride];
            rows.values[rows.starts[i] + k] = sliced_value(sliced, line.first + k * line.stride);
        }
        rows.starts[i + 1] = rows.starts[i] + line.length;
    }
    return rows;
}

/* Lays out a factor if that is cheaper than conjugate gradients. False if out of memory. */
static bool consider_factor(struct projection *self, struct pool *pool)
{
    const struct problem *problem = self->epoch->problem;
    self->by_rows = plain_rows(pool, problem);
    if (!pool->failed)
        self->by_columns = sparse_transposed(pool, &self->by_rows);
    self->augmented = NEW_ARRAY(pool, double, (int64_t)problem->lp.columns + problem->lp.rows);
    struct ordering ordering = {0};
    bool ok = !pool->failed && ordering_create(&ordering, &self->by_rows, &self->by_columns, 0);
    while (ok && ordering.progress.stage != IS_ORDERED)
        ok = ordering_advance(&ordering, self->epoch->threads);
    struct ldl_price price = self->price = ordering.progress.price;
    self->is_factored =
        ok && price.solve_work <= larger(TYPICAL_CG_STEPS * (double)problem->work, 4e6) &&
        price.factor_work <= larger(MOST_FACTORING_STEPS * (double)problem->work, 1e9);
    if (self->is_factored)
        ok = ldl_create(&self->ldl, &self->by_rows, &self->by_columns, ordering.order,
                        problem->kernels) &&
             ldl_complete(&self->ldl, self->epoch->threads);
    ordering_free(&ordering);
    if (!ok)
        ldl_free(&self->ldl);
    return ok;
}

struct projection *projection_create(const struct epoch *epoch, struct pool *pool)
{
    const struct lp *lp = &epoch->problem->lp;
    struct projection *self = NEW_ARRAY(pool, struct projection, 1);
    if (!self)
        return NULL;
    self->epoch = epoch;
    self->slack_scales = NEW_ARRAY(pool, double, lp->rows);
    self->row_factors = NEW_ARRAY(pool, double, lp->rows);
    self->residual = NEW_ARRAY(pool, double, lp->rows);
    self->direction = NEW_ARRAY(pool, double, lp->rows);
    self->image = NEW_ARRAY(pool, double, lp->rows);
    self->columns = NEW_ARRAY(pool, double, lp->columns);
    return consider_factor(self, pool) ? self : NULL;
}

static void factor(struct projection *self)
{
    const struct lp *lp = &self->epoch->problem->lp;
    const double *scales = self->epoch->metric.scales.x;
    for (int32_t j = 0; j < lp->columns; j++)
        ldl_weights(&self->ldl)[j] = scales[j] > 0 ? scales[j] : 1;
    for (int32_t i = 0; i < lp->rows; i++)
        self->augmented[i] = self->slack_scales[i] + REGULARIZATION / square(self->row_factors[i]);
    ldl_set_diagonal(&self->ldl, self->augmented, 0, 0, self->epoch->threads);
    while (!ldl_factor(&self->ldl, self->epoch->threads))
        continue;
}

void projection_rescale(struct projection *self)
{
    const struct problem *problem = self->epoch->problem;
    struct point scales = self->epoch->metric.scales;
    for (int32_t i = 0; i < problem->lp.rows; i++) {
        struct sliced_line line = sliced_line(&problem->by_rows, i);
        bool equality = problem->lp.row_lower[i] == problem->lp.row_upper[i];
        double diagonal = self->slack_scales[i] = equality ? 0 : 1 / scales.y[i];
        for (int64_t k = 0, at = line.first; k < line.length; k++, at += line.stride)
            diagonal += square(sliced_value(&problem->by_rows, at)) *
                        scales.x[problem->by_rows.indices[at]];
        /* An empty equality steps as it would in PDHG. */
        self->row_factors[i] = sqrt(diagonal > 0 ? 1 / diagonal : REGULARIZATION * scales.y[i]);
    }
    if (self->is_factored)
        factor(self);
}

/* image = the system's matrix times direction. */
static void apply(struct projection *self)
{
    const struct epoch *epoch = self->epoch;
    multiply_transposed(epoch->problem, self->direction, self->columns, epoch->threads);
    for (int32_t j = 0; j < epoch->problem->lp.columns; j++)
        self->columns[j] *= epoch->metric.scales.x[j];
    multiply(epoch->problem, self->columns, self->image, epoch->threads);
    for (int32_t i = 0; i < epoch->problem->lp.rows; i++)
        self->image[i] += self->direction[i] *
                          (self->slack_scales[i] + REGULARIZATION / square(self->row_factors[i]));
}

static void conjugate_gradients(struct projection *self, const double *rhs, double *solution)
{
    int32_t rows = self->epoch->problem->lp.rows;
    struct extent extent = rows_of(&self->epoch->problem->lp, self->epoch->threads);
    double *preconditioned = self->image, previous = 0, first = 0;
    copy_vector(self->residual, rhs, rows);
    fill_vector(solution, 0, rows);
    fill_vector(self->direction, 0, rows);
    for (int step = 0; step < MOST_CG_STEPS; step++) {
        for (int32_t i = 0; i < rows; i++)
            preconditioned[i] = square(self->row_factors[i]) * self->residual[i];
        double size = dot(extent, self->residual, preconditioned);
        first = step == 0 ? size : first;
        if (!(size > square(CG_TOLERANCE) * first))
            return;
        double momentum = step == 0 ? 0 : size / previous;
        for (int32_t i = 0; i < rows; i++)
            self->direction[i] = preconditioned[i] + momentum * self->direction[i];
        apply(self);
        double length = size / dot(extent, self->direction, self->image);
        for (int32_t i = 0; i < rows; i++) {
            solution[i] += length * self->direction[i];
            self->residual[i] -= length * self->image[i];
        }
        previous = size;
    }
}

void projection_solve(struct projection *self, const double *rhs, double *solution)
{
    const struct lp *lp = &self->epoch->problem->lp;
    if (!self->is_factored) {
        conjugate_gradients(self, rhs, solution);
        return;
    }
    fill_vector(self->augmented, 0, lp->columns);
    copy_vector(self->augmented + lp->columns, rhs, lp->rows);
    ldl_solve(&self->ldl, self->augmented, self->augmented, self->epoch->threads);
    copy_vector(solution, self->augmented + lp->columns, lp->rows);
}

int64_t projection_work(const struct projection *self)
{
    return self->is_factored ? (int64_t)self->price.solve_work
                             : TYPICAL_CG_STEPS * self->epoch->problem->work;
}

int64_t projection_factor_bytes(const struct projection *self)
{
    return self->is_factored ? (int64_t)self->price.bytes : 0;
}

const double *projection_slack_scales(const struct projection *self)
{
    return self->slack_scales;
}

void projection_initial_slacks(const struct projection *self, double *slacks)
{
    const struct epoch *epoch = self->epoch;
    const struct lp *lp = &epoch->problem->lp;
    multiply(epoch->problem, epoch->anchor.x, slacks, epoch->threads);
    for (int32_t i = 0; i < lp->rows; i++) {
        double step = self->slack_scales[i] / epoch->metric.primal_weight;
        slacks[i] =
            clamp(slacks[i] - step * epoch->anchor.y[i], lp->row_lower[i], lp->row_upper[i]);
    }
}

void projection_destroy(struct projection *self)
{
    ldl_free(&self->ldl);
}
