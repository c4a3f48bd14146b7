#include "first_order/methods/projection.h"

#include "first_order/methods/cholesky.h"
#include "support/numeric.h"
#include "support/parallel.h"

/* Both are relative to the system's diagonal, which is scaled to 1. */
#define REGULARIZATION 1e-11
#define CG_TOLERANCE 1e-6
enum {
    MOST_CG_STEPS = 500,
    TYPICAL_CG_STEPS = 20,
    MOST_FACTORING_STEPS = 20000
};

struct projection {
    const struct epoch *epoch;
    struct cholesky *factor; /* NULL for conjugate gradients */
    double *slack_scales;
    double *row_factors; /* the diagonal to the power -1/2 */
    double *residual, *direction, *image, *columns;
};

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
    int64_t work = epoch->problem->work;
    struct cholesky_cost most = {.solve = more(TYPICAL_CG_STEPS * work, 4000000),
                                 .factor = more(MOST_FACTORING_STEPS * work, 2000000000)};
    return !pool->failed && cholesky_analyze(&self->factor, epoch->problem, most) ? self : NULL;
}

bool projection_rescale(struct projection *self)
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
    return !self->factor || cholesky_factor(self->factor, scales.x, self->slack_scales,
                                            self->row_factors, REGULARIZATION);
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
    if (self->factor)
        cholesky_solve(self->factor, self->row_factors, rhs, solution);
    else
        conjugate_gradients(self, rhs, solution);
}

int64_t projection_work(const struct projection *self)
{
    return self->factor ? cholesky_cost(self->factor).solve
                        : TYPICAL_CG_STEPS * self->epoch->problem->work;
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
    cholesky_free(self->factor);
}
