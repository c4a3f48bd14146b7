#include "adaptation.h"

#include "support/numeric.h"
#include "support/parallel.h"

#define MOST_WEIGHT_CHANGE 10
/* Movement below this share of the point is mostly rounding, and says nothing of the distance. The
 * weight then only decides which side the rounding falls on, so it is set to balance the errors. */
#define NOISE 1e-10

/* Bounds on one line's movement relative to its magnitude, and on its emphasis. */
#define LEAST_MOVEMENT 0.25
#define MOST_MOVEMENT 10
#define MOST_EMPHASIS 1000

double adapted_primal_weight(const struct lp *lp, const struct metric *metric, struct point from,
                             struct point to, const struct errors *errors, int threads)
{
    double primal =
        scaled_distance_squared(columns_of(lp, threads), to.x, from.x, metric->scales.x);
    double dual = scaled_distance_squared(rows_of(lp, threads), to.y, from.y, metric->scales.y);
    double factor = primal + dual > 0 ? sqrt(dual / primal) / metric->primal_weight : 1;
    if (errors && (primal <= square(NOISE) * scaled_distance_squared(columns_of(lp, threads), to.x,
                                                                     NULL, metric->scales.x) ||
                   dual <= square(NOISE) * scaled_distance_squared(rows_of(lp, threads), to.y, NULL,
                                                                   metric->scales.y))) {
        factor = (larger(errors->primal, errors->gap_from_rows) + 1e-16) /
                 (larger(errors->dual, errors->gap_from_columns) + 1e-16);
    }
    factor = clamp(sqrt(factor), 1.0 / MOST_WEIGHT_CHANGE, MOST_WEIGHT_CHANGE);
    return clamp(metric->primal_weight * factor, 1e-40, 1e40);
}

/* The rows, or the columns. */
struct lines {
    double *emphasis;
    const double *magnitudes, *scales, *from, *to;
};

static void sum_moving(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct lines lines = *(const struct lines *)context;
    double moved = 0, expected = 0;
#pragma omp simd reduction(+ : moved, expected)
    for (int64_t k = begin; k < end; k++) {
        double change = lines.to[k] - lines.from[k], inverse = 1 / lines.scales[k];
        double magnitude = lines.magnitudes[k] * lines.emphasis[k];
        moved += square(change) * inverse;
        expected += (change != 0 ? square(magnitude) : 0) * inverse;
    }
    sums[0] = moved;
    sums[1] = expected;
}

static void emphasize(struct lines lines, struct extent extent)
{
    double sums[MAX_SUMS];
    parallel_sums(extent, sum_moving, &lines, sums);
    double unit = sqrt(sums[1] / sums[0]);
    if (!isfinite(unit))
        return;
    PARALLEL_FOR(extent.threads, extent.length)
    for (int64_t k = 0; k < extent.length; k++) {
        double emphasis = lines.emphasis[k];
        double relative =
            unit * fabs(lines.to[k] - lines.from[k]) / (lines.magnitudes[k] * emphasis);
        /* The old emphasis fades, to the power 7/8, so that a line that wakes up is not held back.
         */
        double faded = emphasis / sqrt(sqrt(sqrt(emphasis)));
        emphasis = clamp(faded * sqrt(clamp(relative, LEAST_MOVEMENT, MOST_MOVEMENT)),
                         1.0 / MOST_EMPHASIS, MOST_EMPHASIS);
        lines.emphasis[k] = emphasis_at_level(level_of_emphasis(emphasis));
    }
}

void adapt_emphasis(const struct lp *lp, struct point emphasis, struct point magnitudes,
                    struct point scales, struct point from, struct point to, int threads)
{
    emphasize((struct lines){emphasis.x, magnitudes.x, scales.x, from.x, to.x},
              columns_of(lp, threads));
    emphasize((struct lines){emphasis.y, magnitudes.y, scales.y, from.y, to.y},
              rows_of(lp, threads));
}
