#include "verdict/significance.h"

#include "support/numeric.h"

/* Significance spreads in sweeps over the rows, in alternating directions, until none has doubled.
 * A sweep follows a chain of time steps to its end, so few are needed. */
enum {
    MOST_SWEEPS = 16
};

/* Visits one row. Returns whether anything has doubled. */
typedef bool row_visit(const struct significance_input *input, int32_t row, struct point out);

static bool lift(double *significance, double least)
{
    bool doubled = least > 2 * *significance;
    *significance = larger(least, *significance);
    return doubled;
}

static bool spread_primal(const struct significance_input *input, int32_t i, struct point out)
{
    const struct sparse *rows = &input->rows;
    const double *x = input->iterate->point.x;
    if (input->terms.y[i] == 0 || out.y[i] == 1)
        return false;
    double own = 0, lower = input->lp->row_lower[i], upper = input->lp->row_upper[i];
    double activity = input->iterate->activities[i];
    double nearest = fabs(activity - lower) < fabs(activity - upper) ? lower : upper;
    if (fabs(nearest) > input->row_allowances[i])
        own = smaller(1, input->terms.y[i] / fabs(nearest));
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
        own = larger(own, out.x[rows->indices[k]]);
    if (own <= out.y[i])
        return false;
    out.y[i] = own;
    bool doubled = false;
    double per_term = own / input->terms.y[i];
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
        doubled |=
            lift(&out.x[rows->indices[k]], per_term * fabs(rows->values[k] * x[rows->indices[k]]));
    return doubled;
}

static bool spread_dual(const struct significance_input *input, int32_t i, struct point out)
{
    const struct sparse *rows = &input->rows;
    double y = input->iterate->point.y[i], own = out.y[i];
    if (y == 0)
        return false;
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
        int32_t j = rows->indices[k];
        if (out.x[j] > own)
            own = larger(out.x[j] * fabs(rows->values[k] * y) /
                             (fabs(input->lp->cost[j]) + input->terms.x[j]),
                         own);
    }
    if (own <= out.y[i])
        return false;
    out.y[i] = own;
    bool doubled = false;
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
        doubled |= lift(&out.x[rows->indices[k]], own);
    return doubled;
}

static void spread(const struct significance_input *input, row_visit *visit, struct point out)
{
    int32_t count = input->lp->rows;
    fill_vector(out.y, 0, count);
    double doubled = 1;
    for (int sweep = 0; doubled > 0 && sweep < MOST_SWEEPS; sweep++) {
        doubled = 0;
        for (int32_t k = 0; k < count; k++)
            doubled += visit(input, sweep % 2 ? count - 1 - k : k, out);
        user_matrix_greatest(input->matrix, out.x, input->lp->columns);
        user_matrix_greatest(input->matrix, &doubled, 1);
    }
}

void row_significance(const struct significance_input *input, struct point out)
{
    const struct lp *lp = input->lp;
    for (int32_t j = 0; j < lp->columns; j++)
        out.x[j] = input->iterate->point.x[j] != 0 &&
                   (lp->column_lower[j] > 0 || lp->column_upper[j] < 0 ||
                    input->iterate->point.x[j] == lp->column_lower[j] ||
                    input->iterate->point.x[j] == lp->column_upper[j]);
    spread(input, spread_primal, out);
    user_matrix_greatest(input->matrix, out.y, lp->rows);
}

void column_significance(const struct significance_input *input, struct point out)
{
    const struct lp *lp = input->lp;
    for (int32_t j = 0; j < lp->columns; j++)
        out.x[j] = lp->cost[j] != 0;
    spread(input, spread_dual, out);
}
