#include "certificate.h"

#include "support/numeric.h"

#include <float.h>

/* A condition may fail by this share of its terms. The objective must exceed the second share of its. */
#define CANCELLATION 1e-8
#define SIGNIFICANCE 1e-11
/* The norm-wise accuracy at which a direction is worth the full test. */
#define NEARLY 1e-2
/* The strength that a proof needs. A model with no interior has exact rays that gain nothing, and one of those
 * plus a speck of noise would pass the other tests. */
#define EXCLUDED_REACH 1e4

/* The part of a move that a finite bound stands in the way of. */
static double blocked(double move, double lower, double upper)
{
    return isfinite(move > 0 ? upper : lower) ? move : 0;
}

/* The part of a multiplier that calls for an infinite bound. */
static double unpriced(double multiplier, double lower, double upper)
{
    return isfinite(bound_called_for(multiplier, lower, upper)) ? 0 : multiplier;
}

static double priced(double multiplier, double lower, double upper)
{
    return multiplier * finite_or_zero(bound_called_for(multiplier, lower, upper));
}

/* What a direction gains in the objective, and its length and violation in scaled units. */
struct quality {
    double gain, length, violation;
};

static struct quality measure(enum ray_kind kind, const struct lp *lp, struct point scales,
                              const struct iterate *direction)
{
    double gain = 0, length = 0, violation = 0;
    for (int32_t i = 0; i < lp->rows; i++) {
        double lower = lp->row_lower[i], upper = lp->row_upper[i], y = direction->point.y[i];
        if (kind == ROW_RAY) {
            gain += priced(y, lower, upper);
            length += square(y) / scales.y[i];
            violation += square(unpriced(y, lower, upper)) / scales.y[i];
        } else {
            violation += square(blocked(direction->activities[i], lower, upper)) * scales.y[i];
        }
    }
    for (int32_t j = 0; j < lp->columns; j++) {
        double lower = lp->column_lower[j], upper = lp->column_upper[j], x = direction->point.x[j];
        if (kind == ROW_RAY) {
            gain += priced(direction->reduced_costs[j], lower, upper);
            violation += square(unpriced(direction->reduced_costs[j], lower, upper)) * scales.x[j];
        } else {
            gain -= lp->cost[j] * x;
            length += square(x) / scales.x[j];
            violation += square(blocked(x, lower, upper)) / scales.x[j];
        }
    }
    return (struct quality){gain, sqrt(length), sqrt(violation)};
}

/* How large a feasible x (or y) would be if there were one near the iterate, in scaled units. */
static double reach(enum ray_kind kind, const struct lp *lp, struct point scales, const struct iterate *at)
{
    double sum = 0;
    for (int32_t i = 0; i < lp->rows; i++) {
        double violation = at->activities[i] - clamp(at->activities[i], lp->row_lower[i], lp->row_upper[i]);
        sum += kind == ROW_RAY ? square(violation) * scales.y[i] : square(at->point.y[i]) / scales.y[i];
    }
    for (int32_t j = 0; j < lp->columns; j++) {
        double violation = unpriced(at->reduced_costs[j], lp->column_lower[j], lp->column_upper[j]);
        sum += kind == ROW_RAY ? square(at->point.x[j]) / scales.x[j] : square(violation) * scales.x[j];
    }
    return sqrt(sum);
}

double ray_strength(enum ray_kind kind, const struct ray_search *search)
{
    const struct lp *lp = &search->problem->lp;
    struct quality quality = measure(kind, lp, search->scales, search->direction);
    if (!(quality.gain > 0 && quality.violation <= NEARLY * quality.length))
        return 0;
    double flaw = quality.violation + DBL_EPSILON * quality.length;
    return quality.gain / flaw / reach(kind, lp, search->scales, search->iterate);
}

static bool is_row_ray(struct answer *answer)
{
    const struct saddle_model *model = answer->model;
    const struct lp *lp = &answer->lp;
    double *y = answer->iterate.point.y, *r = answer->iterate.reduced_costs, *terms = answer->iterate.point.x;
    double gain = 0, size = 0;
    fill_vector(r, 0, lp->columns);
    fill_vector(terms, 0, lp->columns);
    for (int32_t i = 0; i < lp->rows; i++) {
        y[i] -= unpriced(y[i], lp->row_lower[i], lp->row_upper[i]);
        gain += priced(y[i], lp->row_lower[i], lp->row_upper[i]);
        size += fabs(priced(y[i], lp->row_lower[i], lp->row_upper[i]));
        for (int64_t k = model->row_starts[i]; y[i] != 0 && k < model->row_starts[i + 1]; k++) {
            r[model->entry_columns[k]] -= model->entry_values[k] * y[i];
            terms[model->entry_columns[k]] += fabs(model->entry_values[k] * y[i]);
        }
    }
    double worst = 0;
    for (int32_t j = 0; j < lp->columns; j++) {
        double lower = lp->column_lower[j], upper = lp->column_upper[j];
        if (terms[j] > 0)
            worst = larger(worst, fabs(unpriced(r[j], lower, upper)) / terms[j]);
        gain += priced(r[j], lower, upper);
        size += fabs(priced(copysign(terms[j], r[j]), lower, upper));
    }
    return worst <= CANCELLATION && gain > larger(SIGNIFICANCE, 100 * worst) * size;
}

static bool is_column_ray(struct answer *answer)
{
    const struct saddle_model *model = answer->model;
    const struct lp *lp = &answer->lp;
    double *x = answer->iterate.point.x, gain = 0, size = 0, worst = 0;
    for (int32_t j = 0; j < lp->columns; j++) {
        x[j] -= blocked(x[j], lp->column_lower[j], lp->column_upper[j]);
        gain -= lp->cost[j] * x[j];
        size += fabs(lp->cost[j] * x[j]);
    }
    for (int32_t i = 0; i < lp->rows; i++) {
        double move = 0, terms = 0;
        for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++) {
            move += model->entry_values[k] * x[model->entry_columns[k]];
            terms += fabs(model->entry_values[k] * x[model->entry_columns[k]]);
        }
        if (terms > 0)
            worst = larger(worst, fabs(blocked(move, lp->row_lower[i], lp->row_upper[i])) / terms);
    }
    return worst <= CANCELLATION && gain > larger(SIGNIFICANCE, 100 * worst) * size;
}

/* Zeroes the elements below `share` of the largest, both in scaled units. */
static void drop_noise(double *values, const double *scales, int32_t count, double share)
{
    double largest = 0;
    for (int32_t k = 0; k < count; k++)
        largest = larger(largest, square(values[k]) / scales[k]);
    for (int32_t k = 0; k < count; k++)
        values[k] = square(values[k]) < square(share) * largest * scales[k] ? 0 : values[k];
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

bool prove_ray(enum ray_kind kind, const struct ray_search *search)
{
    static const double noise_levels[] = {1e-13, 1e-10, 1e-7, 1e-4};
    const struct lp *lp = &search->problem->lp;
    struct iterate *direction = search->direction;
    struct answer *answer = search->answer;
    bool rows = kind == ROW_RAY;
    for (int32_t j = 0; j < lp->columns; j++) {
        double x = direction->point.x[j];
        direction->point.x[j] = rows ? 0 : x - blocked(x, lp->column_lower[j], lp->column_upper[j]);
    }
    for (int32_t i = 0; i < lp->rows; i++) {
        double y = direction->point.y[i];
        direction->point.y[i] = rows ? y - unpriced(y, lp->row_lower[i], lp->row_upper[i]) : 0;
    }
    for (int level = 0; level < COUNT_OF(noise_levels); level++) {
        drop_noise(direction->point.x, search->scales.x, lp->columns, noise_levels[level]);
        drop_noise(direction->point.y, search->scales.y, lp->rows, noise_levels[level]);
        multiply_transposed(search->problem, direction->point.y, direction->reduced_costs, search->threads);
        for (int32_t j = 0; j < lp->columns; j++)
            direction->reduced_costs[j] *= -1;
        multiply(search->problem, direction->point.x, direction->activities, search->threads);
        if (!(ray_strength(kind, search) > EXCLUDED_REACH))
            continue;
        answer_take(answer, search->problem, search->presolve, direction, true);
        if (rows ? is_row_ray(answer) : is_column_ray(answer)) {
            keep_normalized(rows ? answer->rays.y : answer->rays.x, rows ? answer->iterate.point.y : answer->iterate.point.x,
                            rows ? answer->lp.rows : answer->lp.columns);
            return true;
        }
    }
    return false;
}
