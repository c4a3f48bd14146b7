#include "verdict/termination.h"

#include "model/model.h"
#include "model/rounding.h"
#include "support/numeric.h"
#include "support/options.h"
#include "support/parallel.h"

/* A row's bound stands for "no limit" if it is also this many times any that excludes 0. */
#define NO_LIMIT_MARGIN 1e6
/* Any two objectives of opposite signs have a gap of about 1, and from here on it tells nothing. */
#define WIDEST_GAP 0.99

static double least_nonzero(double least, double value)
{
    return value != 0 ? smaller(least, fabs(value)) : least;
}

/* With no bound but 0, the optimum is 0 if there is one, and the columns have no size. */
static double least_value_of(const struct saddle_model *model, const double *row_allowances)
{
    double value = INFINITY;
    double coefficient = largest_magnitude(model->entry_values, model_nonzeros(model));
    for (int32_t i = 0; i < model->rows; i++) {
        double bound =
            least_nonzero(least_nonzero(INFINITY, model->row_lower[i]), model->row_upper[i]);
        value = bound > row_allowances[i] ? smaller(value, bound / coefficient) : value;
    }
    for (int32_t j = 0; j < model->columns; j++)
        value = least_nonzero(least_nonzero(value, model->column_lower[j]), model->column_upper[j]);
    return isfinite(value) ? value : 1;
}

static double norm_of_row_bounds(const struct lp *lp, double limit)
{
    double sum = 0;
    for (int32_t i = 0; i < lp->rows; i++)
        sum += larger(fabs(lp->row_lower[i]) < limit ? square(lp->row_lower[i]) : 0,
                      fabs(lp->row_upper[i]) < limit ? square(lp->row_upper[i]) : 0);
    return sqrt(sum);
}

struct data_norms data_norms_of(const struct saddle_model *model, const struct lp *lp,
                                const double *row_allowances)
{
    double no_limit = NO_LIMIT, fixed_cost = 0, least_cost = INFINITY;
    double least_value = least_value_of(model, row_allowances);
    for (int32_t i = 0; i < lp->rows; i++)
        no_limit = larger(no_limit, NO_LIMIT_MARGIN * larger(lp->row_lower[i], -lp->row_upper[i]));
    for (int32_t j = 0; j < lp->columns; j++) {
        least_cost = least_nonzero(least_cost, lp->cost[j]);
        if (lp->column_lower[j] == lp->column_upper[j])
            fixed_cost += lp->cost[j] * lp->column_lower[j];
    }
    return (struct data_norms){norm_of_row_bounds(lp, INFINITY),
                               sqrt(dot(columns_of(lp, 1), lp->cost, lp->cost)),
                               norm_of_row_bounds(lp, no_limit),
                               model_sense(model) * model->offset,
                               fixed_cost,
                               least_value,
                               1e-3 * finite_or_zero(least_cost) * least_value};
}

struct subject {
    const struct lp *lp;
    const struct iterate *iterate;
    double least_value;
};

/* The last three sums are the first three again, with far bounds taken to be infinite. */
enum {
    VIOLATION,
    DUAL_OBJECTIVE,
    COMPLEMENTARITY,
    PRIMAL_OBJECTIVE,
    NEAR_VIOLATION,
    NEAR_DUAL_OBJECTIVE,
    NEAR_COMPLEMENTARITY
};

static void sum_columns(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp lp = *subject->lp;
    const double *x = subject->iterate->point.x, *reduced_costs = subject->iterate->reduced_costs;
    double violation = 0, dual = 0, slack = 0, primal = 0;
    double least_value = subject->least_value;
    double near_violation = 0, near_dual = 0, near_slack = 0;
#pragma omp simd reduction(+ : violation, dual, slack, primal, near_violation, near_dual,          \
                               near_slack)
    for (int64_t j = begin; j < end; j++) {
        double r = reduced_costs[j],
               bound = bound_called_for(r, lp.column_lower[j], lp.column_upper[j]);
        double near_bound = is_far(bound, x[j], least_value) ? 0 : bound;
        violation += square(fabs(bound) < INFINITY ? 0 : r);
        dual += r * finite_or_zero(bound);
        slack += fabs(r * (x[j] - finite_or_zero(bound)));
        primal += lp.cost[j] * x[j];
        near_violation += square(is_far(bound, x[j], least_value) ? r : 0);
        near_dual += r * near_bound;
        near_slack += fabs(r * (x[j] - near_bound));
    }
    memcpy(
        sums,
        (double[MAX_SUMS]){violation, dual, slack, primal, near_violation, near_dual, near_slack},
        MAX_SUMS * sizeof *sums);
}

static void sum_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp lp = *subject->lp;
    const double *y = subject->iterate->point.y, *activities = subject->iterate->activities;
    double violation = 0, dual = 0, slack = 0;
#pragma omp simd reduction(+ : violation, dual, slack)
    for (int64_t i = begin; i < end; i++) {
        double lower = lp.row_lower[i], upper = lp.row_upper[i];
        double bound = finite_or_zero(bound_called_for(y[i], lower, upper));
        violation += square(activities[i] - clamp(activities[i], lower, upper));
        dual += y[i] * bound;
        slack += fabs(y[i] * (activities[i] - bound));
    }
    sums[VIOLATION] = violation;
    sums[DUAL_OBJECTIVE] = dual;
    sums[COMPLEMENTARITY] = slack;
}

double objective_size(double variable_cost, struct data_norms norms)
{
    return larger(smaller(fabs(variable_cost), fabs(variable_cost + norms.fixed_cost)),
                  norms.least_objective);
}

struct errors measure_errors(const struct lp *lp, const struct iterate *iterate,
                             struct data_norms norms, int threads)
{
    struct subject subject = {lp, iterate, norms.least_value};
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(lp, threads), sum_columns, &subject, columns);
    parallel_sums(rows_of(lp, threads), sum_rows, &subject, rows);
    double offset = norms.offset + lp->offset;
    double primal = offset + columns[PRIMAL_OBJECTIVE];
    double dual = offset + (columns[DUAL_OBJECTIVE] + rows[DUAL_OBJECTIVE]);
    double near_dual = offset + (columns[NEAR_DUAL_OBJECTIVE] + rows[DUAL_OBJECTIVE]);
    double absolute = sqrt(rows[VIOLATION] + columns[VIOLATION] + square(primal - dual));
    return (struct errors){
        .primal_objective = primal,
        .dual_objective = dual,
        .primal = sqrt(rows[VIOLATION]) / (1 + norms.bounds),
        .dual = sqrt(columns[VIOLATION]) / (1 + norms.costs),
        .gap = relative_gap(primal, dual),
        .absolute = isfinite(absolute + norms.costs) ? absolute : NAN,
        .row_complementarity = rows[COMPLEMENTARITY],
        .column_complementarity = columns[COMPLEMENTARITY],
        .objective_size =
            objective_size(lp->offset - norms.fixed_cost + columns[PRIMAL_OBJECTIVE], norms),
        .without_far_bounds = {near_dual, sqrt(columns[NEAR_VIOLATION]) / (1 + norms.costs),
                               relative_gap(primal, near_dual), columns[NEAR_COMPLEMENTARITY]},
    };
}

static void sum_column_slopes(const void *context, int64_t begin, int64_t end,
                              double sums[MAX_SUMS])
{
    const struct lp *lp = ((const struct subject *)context)->lp;
    const struct iterate *iterate = ((const struct subject *)context)->iterate;
    double sum = 0;
    for (int64_t j = begin; j < end; j++) {
        double r = iterate->reduced_costs[j];
        double bound = bound_called_for(r, lp->column_lower[j], lp->column_upper[j]);
        sum += iterate->point.x[j] == bound ? 0 : square(r);
    }
    sums[0] = sum;
}

static void sum_row_slopes(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct lp *lp = ((const struct subject *)context)->lp;
    const struct iterate *iterate = ((const struct subject *)context)->iterate;
    double sum = 0;
    for (int64_t i = begin; i < end; i++) {
        double y = iterate->point.y[i], activity = iterate->activities[i];
        sum += square(activity - (y != 0 ? bound_called_for(y, lp->row_lower[i], lp->row_upper[i])
                                         : clamp(activity, lp->row_lower[i], lp->row_upper[i])));
    }
    sums[0] = sum;
}

double gap_at_radius_zero(const struct lp *lp, const struct iterate *iterate, int threads)
{
    struct subject subject = {lp, .iterate = iterate};
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(lp, threads), sum_column_slopes, &subject, columns);
    parallel_sums(rows_of(lp, threads), sum_row_slopes, &subject, rows);
    return sqrt(columns[0] + rows[0]);
}

bool far_bounds_dominate(const struct errors *errors, double tolerance)
{
    return errors->column_complementarity - errors->without_far_bounds.complementarity >
           far_charge_limit(errors, tolerance);
}

struct errors without_far_bounds(const struct errors *errors)
{
    struct errors near = *errors;
    near.dual_objective = errors->without_far_bounds.objective;
    near.dual = errors->without_far_bounds.residual;
    near.gap = errors->without_far_bounds.gap;
    near.column_complementarity = errors->without_far_bounds.complementarity;
    return near;
}

static double relative_error(const struct errors *errors)
{
    return larger(errors->gap, larger(errors->primal, errors->dual));
}

double overall_error(const struct errors *errors, int criterion, double tolerance)
{
    if (isnan(errors->absolute))
        return INFINITY;
    if (criterion != CRITERION_GUARDED)
        return criterion == CRITERION_ABSOLUTE ? errors->absolute : relative_error(errors);
    struct errors effective =
        far_bounds_dominate(errors, tolerance) ? without_far_bounds(errors) : *errors;
    double limit = COMPLEMENTARITY_FACTOR * effective.objective_size;
    return larger(relative_error(&effective),
                  limit > 0 ? smaller(complementarity(&effective) / limit, 1) : 0);
}

double comparable_error(const struct errors *errors, struct data_norms norms, int criterion)
{
    struct errors near = *errors;
    near.primal *= (1 + norms.bounds) / (1 + norms.near_bounds);
    if (near.gap > WIDEST_GAP)
        near.gap = WIDEST_GAP + (1 - WIDEST_GAP) * smaller(larger(near.primal, near.dual), 1);
    return overall_error(&near, criterion == CRITERION_GUARDED ? CRITERION_RELATIVE : criterion, 0);
}
