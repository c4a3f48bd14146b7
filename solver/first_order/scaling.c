#include "first_order/scaling.h"

#include "support/numeric.h"

/* Bounds on one line's movement relative to its magnitude, and on its correction. */
#define LEAST_MOVEMENT 0.25
#define MOST_MOVEMENT 10
#define MOST_CORRECTION 1000

/* A correction takes only 4096 values, which keeps checkpoints small: its 7 leading bits, and an
 * exponent from -16. */
#define CORRECTION_SHIFT 45
#define CORRECTION_ORIGIN ((uint64_t)(1023 - 16) << 7)

static unsigned level_of(double correction)
{
    uint64_t bits;
    memcpy(&bits, &correction, sizeof bits);
    return (unsigned)((((bits >> (CORRECTION_SHIFT - 1)) + 1) >> 1) - CORRECTION_ORIGIN);
}

static double correction_at(unsigned level)
{
    uint64_t bits = (level + CORRECTION_ORIGIN) << CORRECTION_SHIFT;
    double correction;
    memcpy(&correction, &bits, sizeof bits);
    return correction;
}

/* Padding gathers zeros, and gets 1. */
static void replace_zeros(double *values, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        values[k] += values[k] == 0;
}

void scaling_create(struct scaling *scaling, struct pool *pool, const struct problem *problem,
                    struct point units, int threads)
{
    const struct lp *lp = &problem->lp;
    scaling->equilibration = point_create(pool, lp);
    scaling->corrections = point_create(pool, lp);
    scaling->scales = point_create(pool, lp);
    if (pool->failed)
        return;
    problem_gather(problem, scaling->equilibration, units, threads);
    replace_zeros(scaling->equilibration.x, lp->columns);
    replace_zeros(scaling->equilibration.y, lp->rows);
    point_fill(lp, scaling->corrections, 1, threads);
    point_fill(lp, scaling->scales, 1, threads);
}

/* Applies a kernel by rows to in.x and by columns to in.y. */
static void reduce_both(const struct problem *problem, kernel *function, struct point in,
                        struct point out, int threads)
{
    apply_by_rows(problem, function, &(struct pass){.in = in.x, .out = out.y}, threads);
    apply_by_columns(problem, function, &(struct pass){.in = in.y, .out = out.x}, threads);
}

static void balance(double *magnitudes, const double *largest, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        magnitudes[k] = sqrt(magnitudes[k] / (largest[k] > 0 ? largest[k] : 1));
}

void scaling_equilibrate(struct scaling *scaling, const struct problem *problem,
                         struct point scratch, int threads)
{
    struct point magnitudes = scaling->equilibration;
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

/* The rows, or the columns. */
struct lines {
    double *corrections;
    const double *magnitudes, *scales, *from, *to;
};

static void sum_moving(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct lines lines = *(const struct lines *)context;
    double moved = 0, expected = 0;
#pragma omp simd reduction(+ : moved, expected)
    for (int64_t k = begin; k < end; k++) {
        double change = lines.to[k] - lines.from[k], inverse = 1 / lines.scales[k];
        double magnitude = lines.magnitudes[k] * lines.corrections[k];
        moved += square(change) * inverse;
        expected += (change != 0 ? square(magnitude) : 0) * inverse;
    }
    sums[0] = moved;
    sums[1] = expected;
}

static void correct(struct lines lines, struct extent extent)
{
    double sums[MAX_SUMS];
    parallel_sums(extent, sum_moving, &lines, sums);
    double unit = sqrt(sums[1] / sums[0]);
    if (!isfinite(unit))
        return;
    PARALLEL_FOR(extent.threads, extent.length)
    for (int64_t k = 0; k < extent.length; k++) {
        double correction = lines.corrections[k];
        double relative =
            unit * fabs(lines.to[k] - lines.from[k]) / (lines.magnitudes[k] * correction);
        /* The old correction fades, to the power 7/8, so that a line that wakes up is not held
         * back.
         */
        double faded = correction / sqrt(sqrt(sqrt(correction)));
        correction = clamp(faded * sqrt(clamp(relative, LEAST_MOVEMENT, MOST_MOVEMENT)),
                           1.0 / MOST_CORRECTION, MOST_CORRECTION);
        lines.corrections[k] = correction_at(level_of(correction));
    }
}

void scaling_adapt(struct scaling *scaling, const struct lp *lp, struct point from, struct point to,
                   int threads)
{
    struct point corrections = scaling->corrections, fixed = scaling->equilibration,
                 scales = scaling->scales;
    correct((struct lines){corrections.x, fixed.x, scales.x, from.x, to.x},
            columns_of(lp, threads));
    correct((struct lines){corrections.y, fixed.y, scales.y, from.y, to.y}, rows_of(lp, threads));
}

static void multiply_vectors(double *out, const double *a, const double *b, int32_t count,
                             int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        out[k] = a[k] * b[k];
}

void scaling_update(struct scaling *scaling, const struct problem *problem, struct point magnitudes,
                    int threads)
{
    multiply_vectors(magnitudes.x, scaling->equilibration.x, scaling->corrections.x,
                     problem->lp.columns, threads);
    multiply_vectors(magnitudes.y, scaling->equilibration.y, scaling->corrections.y,
                     problem->lp.rows, threads);
    scales_from_magnitudes(problem, magnitudes, scaling->scales, threads);
}

static void archive_corrections(struct vector_archive *vectors, bool rows, double *corrections,
                                void *scratch)
{
    const struct scatter *side = rows ? &vectors->rows : &vectors->columns;
    uint16_t *levels = scratch;
    for (int32_t k = 0; !vectors->archive->loading && k < side->count; k++)
        levels[k] = (uint16_t)level_of(corrections[k]);
    archive_line_values(vectors, rows, levels, sizeof *levels);
    for (int32_t k = 0; vectors->archive->loading && k < side->count; k++)
        corrections[k] = side->positions[k] < 0 ? 1 : correction_at(levels[k] & 4095);
}

void scaling_archive(struct scaling *scaling, struct vector_archive *vectors, struct point scratch)
{
    archive_corrections(vectors, false, scaling->corrections.x, scratch.x);
    archive_corrections(vectors, true, scaling->corrections.y, scratch.y);
}
