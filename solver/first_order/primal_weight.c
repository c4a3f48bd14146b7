#include "first_order/primal_weight.h"

#include "model/outliers.h"
#include "support/numeric.h"
#include "verdict/termination.h"

#include <float.h>

#define MOST_CHANGE 10
#define SWING_FACTOR 100
/* A move below this share of the point is mostly rounding. */
#define NOISE 1e-10
enum {
    FREE_SWINGS = 2,
    MOST_HALVINGS = 6
};

static double square_below(double value, double threshold)
{
    return fabs(value) < threshold ? square(value) : 0;
}

static double bound_squared(double lower, double upper, double unit, double threshold)
{
    return larger(square_below(lower * unit, threshold), square_below(upper * unit, threshold));
}

double initial_primal_weight(const struct lp *lp, struct point scales, int threads)
{
    struct histogram costs = {0}, bounds = {0};
    struct extent columns = columns_of(lp, threads), rows = rows_of(lp, threads);
    int64_t first_column = first_counted(columns), first_row = first_counted(rows);
    for (int64_t j = first_column; j < lp->columns; j++) {
        double lower = lp->column_lower[j], upper = lp->column_upper[j], unit = sqrt(scales.x[j]);
        histogram_add_cost(&costs, lp->cost[j], lower, upper, unit);
        histogram_add_bounds(&bounds, lower, upper, 1 / unit);
    }
    for (int64_t i = first_row; i < lp->rows; i++)
        histogram_add_bounds(&bounds, lp->row_lower[i], lp->row_upper[i], sqrt(scales.y[i]));
    double penalty = outlier_threshold(&costs, columns);
    double loose = outlier_threshold(&bounds, columns);
    double cost = 0, of_columns = 0, of_rows = 0;
    for (int64_t j = first_column; j < lp->columns; j++) {
        double unit = sqrt(scales.x[j]);
        cost += square_below(lp->cost[j] * unit, penalty);
        of_columns += bound_squared(lp->column_lower[j], lp->column_upper[j], 1 / unit, loose);
    }
    for (int64_t i = first_row; i < lp->rows; i++)
        of_rows += bound_squared(lp->row_lower[i], lp->row_upper[i], sqrt(scales.y[i]), loose);
    cost = extent_sum(columns, cost);
    of_rows = extent_sum(columns, of_rows);
    double bound = of_rows > 0 ? of_rows : extent_sum(columns, of_columns);
    return sqrt((cost > 0 ? cost : 1) / (bound > 0 ? bound : 1));
}

/* Each sums the squares of the Lagrangian's gradient, where no bound stands in its way. */
static void sum_row_gradients(const void *context, int64_t begin, int64_t end,
                              double sums[restrict MAX_SUMS])
{
    const struct standing at = *(const struct standing *)context;
    for (int64_t i = begin; i < end; i++) {
        double activity = at.iterate->activities[i], y = at.iterate->point.y[i];
        double lower = at.lp->row_lower[i], upper = at.lp->row_upper[i];
        double target = y == 0 ? clamp(activity, lower, upper) : bound_called_for(y, lower, upper);
        sums[0] += at.scales.y[i] * square(activity - target);
    }
}

static void sum_column_gradients(const void *context, int64_t begin, int64_t end,
                                 double sums[restrict MAX_SUMS])
{
    const struct standing at = *(const struct standing *)context;
    for (int64_t j = begin; j < end; j++) {
        double r = at.iterate->reduced_costs[j];
        double bound = bound_called_for(r, at.lp->column_lower[j], at.lp->column_upper[j]);
        sums[0] += at.iterate->point.x[j] != bound ? at.scales.x[j] * square(r) : 0;
    }
}

/* Between the machine's precision and 1. */
static double relative_error(double squared_error, double squared_size)
{
    return DBL_EPSILON +
           (squared_error > 0 ? sqrt(squared_error / (squared_error + squared_size)) : 0);
}

static double ratio_of_errors(const struct standing *at, int threads)
{
    struct extent columns = columns_of(at->lp, threads), rows = rows_of(at->lp, threads);
    struct point point = at->iterate->point;
    double of_rows[MAX_SUMS], of_columns[MAX_SUMS];
    parallel_sums(rows, sum_row_gradients, at, of_rows);
    parallel_sums(columns, sum_column_gradients, at, of_columns);
    double x = scaled_distance_squared(columns, point.x, NULL, at->scales.x);
    double y = scaled_distance_squared(rows, point.y, NULL, at->scales.y);
    return relative_error(of_rows[0], x) / relative_error(of_columns[0], y);
}

static void count_swings(struct primal_weight *weight)
{
    double value = weight->value;
    weight->lowest = weight->highest > 0 ? smaller(weight->lowest, value) : value;
    weight->highest = larger(weight->highest, value);
    bool rose = weight->direction <= 0 && value > SWING_FACTOR * weight->lowest;
    bool fell = weight->direction >= 0 && value * SWING_FACTOR < weight->highest;
    if (rose || fell)
        *weight = (struct primal_weight){value, value, value, rose ? 1 : -1, weight->swings + 1};
}

void primal_weight_update(struct primal_weight *weight, struct movement move,
                          const struct standing *standing, int threads)
{
    struct extent columns = columns_of(move.lp, threads), rows = rows_of(move.lp, threads);
    double primal = scaled_distance_squared(columns, move.to.x, move.from.x, move.scales.x);
    double dual = scaled_distance_squared(rows, move.to.y, move.from.y, move.scales.y);
    double factor = primal + dual > 0 ? sqrt(dual / primal) / weight->value : 1;
    if (standing &&
        (primal <=
             square(NOISE) * scaled_distance_squared(columns, move.to.x, NULL, move.scales.x) ||
         dual <= square(NOISE) * scaled_distance_squared(rows, move.to.y, NULL, move.scales.y)))
        factor = ratio_of_errors(standing, threads);
    factor = clamp(sqrt(factor), 1.0 / MOST_CHANGE, MOST_CHANGE);
    count_swings(weight);
    for (int64_t k = fewer(weight->swings - FREE_SWINGS, MOST_HALVINGS); k > 0; k--)
        factor = sqrt(factor);
    weight->value = clamp(weight->value * factor, 1e-80, 1e80);
}
