#include "certificate.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <float.h>

/* A condition may fail by this share of its terms. The objective must exceed the second share of
 * its. */
#define CANCELLATION 1e-8
#define SIGNIFICANCE 1e-11
/* The norm-wise accuracy at which a direction is worth the full test. */
#define NEARLY 1e-2
/* The strength that a proof needs. A model with no interior has exact rays that gain nothing, and
 * one of those plus a speck of noise would pass the other tests. */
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

/* In scaled units: what a direction gains in the objective, its squared length and violation, and
 * the squared size that a feasible x (or y) would have if there were one near the iterate. */
enum {
    GAIN,
    LENGTH,
    VIOLATION,
    REACH
};

static void add_measures(double sums[MAX_SUMS], double gain, double length, double violation,
                         double reach)
{
    sums[GAIN] += gain;
    sums[LENGTH] += length;
    sums[VIOLATION] += violation;
    sums[REACH] += reach;
}

struct subject {
    enum ray_kind kind;
    const struct ray_search *search;
};

static void measure_rows(const void *context, int64_t begin, int64_t end,
                         double sums[restrict MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp *lp = &subject->search->problem->lp;
    const struct iterate *direction = subject->search->direction, *at = subject->search->iterate;
    for (int64_t i = begin; i < end; i++) {
        double lower = lp->row_lower[i], upper = lp->row_upper[i], y = direction->point.y[i];
        double scale = subject->search->scales.y[i], inverse = 1 / scale;
        if (subject->kind == ROW_RAY)
            add_measures(sums, priced(y, lower, upper), square(y) * inverse,
                         square(unpriced(y, lower, upper)) * inverse,
                         square(at->activities[i] - clamp(at->activities[i], lower, upper)) *
                             scale);
        else
            add_measures(sums, 0, 0,
                         square(blocked(direction->activities[i], lower, upper)) * scale,
                         square(at->point.y[i]) * inverse);
    }
}

static void measure_columns(const void *context, int64_t begin, int64_t end,
                            double sums[restrict MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp *lp = &subject->search->problem->lp;
    const struct iterate *direction = subject->search->direction, *at = subject->search->iterate;
    for (int64_t j = begin; j < end; j++) {
        double lower = lp->column_lower[j], upper = lp->column_upper[j];
        double x = direction->point.x[j], r = direction->reduced_costs[j];
        double scale = subject->search->scales.x[j], inverse = 1 / scale;
        if (subject->kind == ROW_RAY)
            add_measures(sums, priced(r, lower, upper), 0,
                         square(unpriced(r, lower, upper)) * scale,
                         square(at->point.x[j]) * inverse);
        else
            add_measures(sums, -lp->cost[j] * x, square(x) * inverse,
                         square(blocked(x, lower, upper)) * inverse,
                         square(unpriced(at->reduced_costs[j], lower, upper)) * scale);
    }
}

double ray_strength(enum ray_kind kind, const struct ray_search *search)
{
    struct subject subject = {kind, search};
    double rows[MAX_SUMS], sums[MAX_SUMS];
    parallel_sums(rows_of(&search->problem->lp, search->threads), measure_rows, &subject, rows);
    parallel_sums(columns_of(&search->problem->lp, search->threads), measure_columns, &subject,
                  sums);
    add_measures(sums, rows[GAIN], rows[LENGTH], rows[VIOLATION], rows[REACH]);
    double length = sqrt(sums[LENGTH]), violation = sqrt(sums[VIOLATION]);
    if (!(sums[GAIN] > 0 && violation <= NEARLY * length))
        return 0;
    return sums[GAIN] / (violation + DBL_EPSILON * length) / sqrt(sums[REACH]);
}

static bool is_row_ray(struct answer *answer)
{
    const struct saddle_model *model = answer->model;
    const struct lp *lp = &answer->lp;
    double *y = answer->iterate.point.y, *r = answer->iterate.reduced_costs,
           *terms = answer->iterate.point.x;
    double gain = 0, size = 0, rounding = 0;
    fill_vector(r, 0, lp->columns);
    fill_vector(terms, 0, lp->columns);
    for (int32_t i = 0; i < lp->rows; i++) {
        y[i] -= unpriced(y[i], lp->row_lower[i], lp->row_upper[i]);
        gain += priced(y[i], lp->row_lower[i], lp->row_upper[i]);
        size += fabs(priced(y[i], lp->row_lower[i], lp->row_upper[i]));
        rounding += fabs(y[i]) * answer->allowance.rows[i];
        for (int64_t k = model->row_starts[i]; y[i] != 0 && k < model->row_starts[i + 1]; k++) {
            r[model->entry_columns[k]] -= model->entry_values[k] * y[i];
            terms[model->entry_columns[k]] += fabs(model->entry_values[k] * y[i]);
        }
    }
    ranks_combine(answer->ranks, r, lp->columns, SADDLE_SUM);
    ranks_combine(answer->ranks, terms, lp->columns, SADDLE_SUM);
    double worst = 0;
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
    worst = ranks_max(answer->ranks, worst);
    return worst <= CANCELLATION && gain > larger(SIGNIFICANCE, 100 * worst) * size;
}

/* Zeroes the elements below `share` of the largest, both in scaled units. */
static void drop_noise(double *values, const double *scales, struct extent extent, double share)
{
    double largest = 0;
    for (int64_t k = 0; k < extent.length; k++)
        largest = larger(square(values[k]) / scales[k], largest);
    largest = ranks_max(extent.ranks, largest);
    for (int64_t k = 0; k < extent.length; k++)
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
        drop_noise(direction->point.x, search->scales.x, columns_of(lp, 1), noise_levels[level]);
        drop_noise(direction->point.y, search->scales.y, rows_of(lp, 1), noise_levels[level]);
        multiply_transposed(search->problem, direction->point.y, direction->reduced_costs,
                            search->threads);
        for (int32_t j = 0; j < lp->columns; j++)
            direction->reduced_costs[j] *= -1;
        multiply(search->problem, direction->point.x, direction->activities, search->threads);
        if (!(ray_strength(kind, search) > EXCLUDED_REACH))
            continue;
        answer_take(answer, search->problem, search->presolve, direction, true, search->threads);
        if (rows ? is_row_ray(answer) : is_column_ray(answer)) {
            keep_normalized(rows ? answer->rays.y : answer->rays.x,
                            rows ? answer->iterate.point.y : answer->iterate.point.x,
                            rows ? answer->lp.rows : answer->lp.columns);
            return true;
        }
    }
    return false;
}
