#include "verdict/ray.h"

#include <float.h>

/* A condition may fail by this share of its terms. The objective must exceed the second share of
 * its. */
#define CANCELLATION 1e-8
#define SIGNIFICANCE ROUNDING

static void multiply_with_terms(struct answer *answer)
{
    user_matrix_products(answer->matrix, NULL, &answer->iterate);
    user_matrix_terms(answer->matrix, answer->iterate.point, answer->terms);
}

/* The sums that a ray of multipliers is judged by. */
struct proof {
    double gain, size; /* the dual objective, and the magnitudes of its terms */
    double rounding;   /* what may be wrong with the gain */
    double worst;      /* of the reduced costs that should vanish, beside their terms */
};

static void add_gain(struct proof *proof, double gain, double rounding)
{
    proof->gain += gain;
    proof->size += fabs(gain);
    proof->rounding += rounding;
}

/* A proof that holds without a bound holds with it. So a reduced cost that has cancelled need not
 * be charged at its bound, which may be huge, and can count as one that should vanish. */
static bool holds_with_columns(const struct answer *answer, struct proof proof, double cancelled)
{
    const struct lp *lp = &answer->lp;
    const double *r = answer->iterate.reduced_costs, *terms = answer->terms.x;
    for (int32_t j = 0; j < lp->columns; j++) {
        if (terms[j] == 0)
            continue;
        double lower = lp->column_lower[j], upper = lp->column_upper[j];
        double bound = bound_called_for(r[j], lower, upper);
        if (isinf(bound) || fabs(r[j]) <= cancelled * terms[j]) {
            proof.worst = larger(proof.worst, fabs(r[j]) / terms[j]);
            bound = clamp(0, lower, upper);
        }
        add_gain(&proof, r[j] * bound, 4 * DBL_EPSILON * terms[j] * fabs(bound));
    }
    return proof.worst <= CANCELLATION &&
           proof.gain > proof.rounding + larger(SIGNIFICANCE, 100 * proof.worst) * proof.size;
}

static bool is_row_ray(struct answer *answer)
{
    const struct lp *lp = &answer->lp;
    double *y = answer->iterate.point.y;
    struct proof of_rows = {0};
    for (int32_t i = 0; i < lp->rows; i++) {
        y[i] -= unpriced(y[i], lp->row_lower[i], lp->row_upper[i]);
        add_gain(&of_rows, priced(y[i], lp->row_lower[i], lp->row_upper[i]),
                 fabs(y[i]) * answer->allowance.rows[i]);
    }
    multiply_with_terms(answer);
    return holds_with_columns(answer, of_rows, 0) ||
           holds_with_columns(answer, of_rows, CANCELLATION);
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
    int exponent = -ilogb(largest_magnitude(values, count));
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
