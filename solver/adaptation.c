#include "adaptation.h"

#include "support/numeric.h"
#include "support/parallel.h"

/* Bounds on one line's movement relative to its magnitude, and on its emphasis. */
#define LEAST_MOVEMENT 0.25
#define MOST_MOVEMENT 10
#define MOST_EMPHASIS 1000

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
