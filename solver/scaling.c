#include "scaling.h"

#include "support/numeric.h"
#include "support/parallel.h"

enum {
    MOST_POWER_STEPS = 2000
};

/* Applies a kernel by rows to in.x and by columns to in.y. */
static void reduce_both(const struct problem *problem, kernel *function, struct point in,
                        struct point out, int threads)
{
    run_by_rows(problem, function, &(struct pass){.in = in.x, .out = out.y}, threads);
    run_by_columns(problem, function, &(struct pass){.in = in.y, .out = out.x}, threads);
}

static void balance(double *magnitudes, const double *largest, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        magnitudes[k] = sqrt(magnitudes[k] / (largest[k] > 0 ? largest[k] : 1));
}

void equilibrate(const struct problem *problem, struct point magnitudes, struct point scratch,
                 int threads)
{
    reduce_both(problem, problem->kernels->absolute_max, magnitudes, scratch, threads);
    balance(magnitudes.x, scratch.x, problem->lp.columns, threads);
    balance(magnitudes.y, scratch.y, problem->lp.rows, threads);
}

static void divide_into(double *sums, const double *magnitudes, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        sums[k] = sums[k] > 0 ? magnitudes[k] / sums[k] : square(magnitudes[k]);
}

void scales_from_magnitudes(const struct problem *problem, struct point magnitudes,
                            struct point scales, int threads)
{
    reduce_both(problem, problem->kernels->absolute_sum, magnitudes, scales, threads);
    divide_into(scales.x, magnitudes.x, problem->lp.columns, threads);
    divide_into(scales.y, magnitudes.y, problem->lp.rows, threads);
}

void estimate_norm(struct norm_estimate *estimate, const struct problem *problem,
                   struct point scales, struct point vectors, int threads)
{
    const struct lp *lp = &problem->lp;
    for (int32_t j = 0; estimate->steps == 0 && j < lp->columns; j++) {
        int32_t origin =
            problem->column_origins[j]; /* the same on every rank that has the column */
        vectors.x[j] =
            origin < 0 ? 0
                       : sqrt(scales.x[j]) * random_between(&(uint64_t){(uint64_t)origin}, -0.5, 1);
    }
    multiply(problem, vectors.x, vectors.y, threads);
    for (int32_t i = 0; i < lp->rows; i++)
        vectors.y[i] *= scales.y[i];
    double before =
        sqrt(scaled_distance_squared(columns_of(lp, threads), vectors.x, NULL, scales.x));
    double after = sqrt(scaled_distance_squared(rows_of(lp, threads), vectors.y, NULL, scales.y));
    double norm = after / before;
    estimate->settled = !(norm > 0 && norm < INFINITY) || ++estimate->steps == MOST_POWER_STEPS ||
                        (estimate->steps >= 30 && norm - estimate->norm < 1e-7 * norm);
    estimate->norm = norm > 0 ? norm : 1;
    multiply_transposed(problem, vectors.y, vectors.x, threads);
    for (int32_t j = 0; !estimate->settled && j < lp->columns; j++)
        vectors.x[j] *= scales.x[j] / (after * norm);
}
