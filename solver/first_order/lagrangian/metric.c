#include "first_order/lagrangian/metric.h"

#include "support/numeric.h"
#include "support/parallel.h"

static void distance_block(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const double *const *vectors = context;
    const double *a = vectors[0], *b = vectors[1], *scale = vectors[2];
    double sum = 0;
    if (b) {
#pragma omp simd reduction(+ : sum)
        for (int64_t k = begin; k < end; k++)
            sum += square(a[k] - b[k]) / scale[k];
    } else {
#pragma omp simd reduction(+ : sum)
        for (int64_t k = begin; k < end; k++)
            sum += square(a[k]) / scale[k];
    }
    sums[0] = sum;
}

double scaled_distance_squared(struct extent extent, const double *a, const double *b,
                               const double *scale)
{
    const double *vectors[] = {a, b, scale};
    double sums[MAX_SUMS];
    parallel_sums(extent, distance_block, vectors, sums);
    return sums[0];
}

double metric_distance(const struct metric *metric, const struct lp *lp, struct point a,
                       struct point b, int threads)
{
    double primal = scaled_distance_squared(columns_of(lp, threads), a.x, b.x, metric->scales.x);
    double dual = scaled_distance_squared(rows_of(lp, threads), a.y, b.y, metric->scales.y);
    return sqrt(metric->primal_weight * primal + dual / metric->primal_weight);
}
