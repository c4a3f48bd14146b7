#include "first_order/norm_estimate.h"

#include "support/numeric.h"

enum {
    MOST_POWER_STEPS = 2000
};

void estimate_norm(struct norm_estimate *estimate, const struct problem *problem,
                   struct point scales, struct point vectors, int threads)
{
    const struct lp *lp = &problem->lp;
    for (int32_t j = 0; estimate->steps == 0 && j < lp->columns; j++) {
        int32_t origin =
            problem->column_origins[j]; /* the same in every block that has the column */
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
