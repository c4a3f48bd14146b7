#include "verdict/ray.h"

#include <float.h>

/* A condition may fail by this share of its terms. The objective must exceed the second share of
 * its. */
#define CANCELLATION 1e-8
#define SIGNIFICANCE 1e-11

static void multiply_with_terms(struct answer *answer)
{
    user_matrix_products(answer->matrix, NULL, &answer->iterate);
    user_matrix_terms(answer->matrix, answer->iterate.point, answer->terms);
}

static bool is_row_ray(struct answer *answer)
{
    const struct lp *lp = &answer->lp;
    double *y = answer->iterate.point.y, gain = 0, size = 0, rounding = 0, worst = 0;
    for (int32_t i = 0; i < lp->rows; i++) {
        y[i] -= unpriced(y[i], lp->row_lower[i], lp->row_upper[i]);
        gain += priced(y[i], lp->row_lower[i], lp->row_upper[i]);
        size += fabs(priced(y[i], lp->row_lower[i], lp->row_upper[i]));
        rounding += fabs(y[i]) * answer->allowance.rows[i];
    }
    multiply_with_terms(answer);
    const double *r = answer->iterate.reduced_costs, *terms = answer->terms.x;
    for (int32_t j = 0; j < lp->columns; j++) {
        double lower = lp->column_lower[j], upper = lp->column_upper[j];
        if (terms[j] > 0)
            worst = larger(worst, fabs(unpriced(r[j], lower, upper)) / terms[j]);
        gain += priced(r[j], lower, upper);
        size += fabs(priced(r[j], lower, upper));
        rounding += 4 * DBL_EPSILON * fabs(priced(copysign(terms[j], r[j]), lower, upper));
    }
    return worst <= CANCELLATION && gain > rounding + larger(SIGNIFICANCE, 100 * worst) * size;
}

static bool is_column_ray(struct answer *answer)
{
    const struct lp *lp = &answer->lp;
    double *x = answer->iterate.point.x, gain = 0, size = 0, worst = 0;
    for (int32_t j = 0; j < lp->columns; j++) {
        x[j] -= blocked(x[j], lp->column_lower[j], lp->column_upper[j]);
        gain -= lp->cost[j] * x[j];
        size += fabs(lp->cost[j] * x[j]);
    }
    multiply_with_terms(answer);
    const double *moves = answer->iterate.activities, *terms = answer->terms.y;
    for (int32_t i = 0; i < lp->rows; i++)
        if (terms[i] > 0)
            worst = larger(worst,
                           fabs(blocked(moves[i], lp->row_lower[i], lp->row_upper[i])) / terms[i]);
    return worst <= CANCELLATION && gain > larger(SIGNIFICANCE, 100 * worst) * size;
}

static void keep_normalized(double *ray, const double *values, int32_t count)
{
    double largest = 0;
    for (int32_t k = 0; k < count; k++)
        largest = larger(largest, fabs(values[k]));
    int exponent = -ilogb(largest);
    for (int32_t k = 0; k < count; k++)
        ray[k] = ldexp(values[k], exponent);
}

bool answer_accepts_ray(struct answer *answer, enum ray_kind kind, struct reduced_point direction,
                        int threads)
{
    answer_take(answer, direction, true, threads);
    if (!(kind == ROW_RAY ? is_row_ray(answer) : is_column_ray(answer)))
        return false;
    if (kind == ROW_RAY)
        keep_normalized(answer->rays.y, answer->iterate.point.y, answer->lp.rows);
    else
        keep_normalized(answer->rays.x, answer->iterate.point.x, answer->lp.columns);
    return true;
}

bool answer_accepts_multipliers(struct answer *answer, const double *y)
{
    struct point own = answer->iterate.point, trial = answer->significance;
    fill_vector(trial.x, 0, answer->lp.columns);
    copy_vector(trial.y, y, answer->lp.rows);
    answer->iterate.point = trial;
    bool is_ray = is_row_ray(answer);
    answer->iterate.point = own;
    if (is_ray)
        keep_normalized(answer->rays.y, trial.y, answer->lp.rows);
    return is_ray;
}
