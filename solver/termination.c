#include "termination.h"

#include "options.h"
#include "support/numeric.h"
#include "support/parallel.h"

struct data_norms data_norms_of(const struct lp *lp)
{
    double bounds = 0;
    for (int32_t i = 0; i < lp->rows; i++)
        bounds += larger(square(finite_or_zero(lp->row_lower[i])),
                         square(finite_or_zero(lp->row_upper[i])));
    return (struct data_norms){sqrt(bounds), sqrt(dot(columns_of(lp, 1), lp->cost, lp->cost))};
}

struct subject {
    const struct lp *lp;
    const struct iterate *iterate;
};

enum {
    VIOLATION,
    DUAL_OBJECTIVE,
    PRIMAL_OBJECTIVE,
    COMPLEMENTARITY
};

static void sum_columns(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp lp = *subject->lp;
    const double *x = subject->iterate->point.x, *reduced_costs = subject->iterate->reduced_costs;
    double violation = 0, dual = 0, primal = 0, complementarity = 0;
#pragma omp simd reduction(+ : violation, dual, primal, complementarity)
    for (int64_t j = begin; j < end; j++) {
        double r = reduced_costs[j],
               bound = bound_called_for(r, lp.column_lower[j], lp.column_upper[j]);
        violation += square(fabs(bound) < INFINITY ? 0 : r);
        dual += r * finite_or_zero(bound);
        primal += lp.cost[j] * x[j];
        complementarity += r * (x[j] - finite_or_zero(bound));
    }
    sums[COMPLEMENTARITY] = complementarity;
    sums[VIOLATION] = violation;
    sums[DUAL_OBJECTIVE] = dual;
    sums[PRIMAL_OBJECTIVE] = primal;
}

static void sum_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp lp = *subject->lp;
    const double *y = subject->iterate->point.y, *activities = subject->iterate->activities;
    double violation = 0, dual = 0;
#pragma omp simd reduction(+ : violation, dual)
    for (int64_t i = begin; i < end; i++) {
        double lower = lp.row_lower[i], upper = lp.row_upper[i];
        violation += square(activities[i] - clamp(activities[i], lower, upper));
        dual += y[i] * finite_or_zero(bound_called_for(y[i], lower, upper));
    }
    sums[VIOLATION] = violation;
    sums[DUAL_OBJECTIVE] = dual;
}

struct errors measure_errors(const struct lp *lp, const struct iterate *iterate,
                             struct data_norms norms, int threads)
{
    struct subject subject = {lp, iterate};
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(lp, threads), sum_columns, &subject, columns);
    parallel_sums(rows_of(lp, threads), sum_rows, &subject, rows);
    double primal = lp->offset + columns[PRIMAL_OBJECTIVE];
    double dual = lp->offset + (columns[DUAL_OBJECTIVE] + rows[DUAL_OBJECTIVE]);
    double absolute = sqrt(rows[VIOLATION] + columns[VIOLATION] + square(primal - dual));
    double objectives = 1 + fabs(primal) + fabs(dual);
    return (struct errors){
        .primal_objective = primal,
        .dual_objective = dual,
        .primal = sqrt(rows[VIOLATION]) / (1 + norms.bounds),
        .dual = sqrt(columns[VIOLATION]) / (1 + norms.costs),
        .gap = fabs(primal - dual) / objectives,
        .gap_from_rows = fabs(primal - dual - columns[COMPLEMENTARITY]) / objectives,
        .gap_from_columns = fabs(columns[COMPLEMENTARITY]) / objectives,
        .absolute = isfinite(absolute + norms.costs) ? absolute : NAN,
    };
}

double overall_error(const struct errors *errors, int criterion)
{
    if (isnan(errors->absolute))
        return INFINITY;
    if (criterion == CRITERION_ABSOLUTE)
        return errors->absolute;
    return larger(errors->gap, larger(errors->primal, errors->dual));
}

double row_violation(const struct lp *lp, int32_t row, double activity)
{
    double nearest = clamp(activity, lp->row_lower[row], lp->row_upper[row]);
    return fabs(activity - nearest) / (1 + fabs(nearest));
}

int32_t farthest_row(const struct lp *lp, const struct iterate *iterate, double limit)
{
    int32_t farthest = -1;
    for (int32_t i = 0; i < lp->rows; i++) {
        double violation = row_violation(lp, i, iterate->activities[i]);
        farthest = violation > limit ? i : farthest;
        limit = larger(limit, violation);
    }
    return farthest;
}

bool no_column_far_off(const struct lp *lp, const struct iterate *iterate, double limit)
{
    for (int32_t j = 0; j < lp->columns; j++) {
        double r = iterate->reduced_costs[j];
        if (isinf(bound_called_for(r, lp->column_lower[j], lp->column_upper[j])) &&
            fabs(r) > limit * (1 + fabs(lp->cost[j])))
            return false;
    }
    return true;
}
