#include "verdict/vertex.h"

#include "verdict/misses.h"

static struct miss miss_of_row(const struct answer *answer, int32_t i)
{
    double lower = answer->lp.row_lower[i], upper = answer->lp.row_upper[i];
    uint8_t status = answer->basis.rows[i];
    return miss_of_activity(answer, i,
                            status == SADDLE_AT_LOWER ? lower
                            : status == SADDLE_AT_UPPER
                                ? upper
                                : clamp(answer->iterate.activities[i], lower, upper));
}

static struct miss miss_of_column(const struct answer *answer, int32_t j)
{
    double r = answer->iterate.reduced_costs[j];
    bool holds = r == 0 || answer->basis.columns[j] == status_called_for(r);
    bool is_fixed = answer->lp.column_lower[j] == answer->lp.column_upper[j];
    return holds || is_fixed ? (struct miss){0} : miss_of_reduced_cost(answer, j);
}

bool basis_is_exact(struct answer *answer)
{
    return !isnan(answer->errors.absolute) &&
           lines_hold(answer, true, miss_of_row, ROUNDING, ROUNDING) &&
           lines_hold(answer, false, miss_of_column, ROUNDING, ROUNDING);
}

/* Returns false if it has no such bound. */
static bool rest_as_told(double *value, uint8_t status, double lower, double upper)
{
    *value = status == SADDLE_AT_LOWER   ? lower
             : status == SADDLE_AT_UPPER ? upper
             : status == SADDLE_FREE     ? 0
                                         : *value;
    return status == SADDLE_FREE ? isinf(lower) && isinf(upper) : isfinite(*value);
}

bool basis_is_own(struct answer *answer, int threads)
{
    const struct lp *lp = &answer->lp;
    const struct basis basis = answer->basis;
    struct point point = answer->iterate.point;
    int64_t basic = 0;
    bool is_sound = true;
    for (int32_t j = 0; j < lp->columns; j++) {
        double value = point.x[j];
        is_sound &=
            rest_as_told(&value, basis.columns[j], lp->column_lower[j], lp->column_upper[j]);
        point.x[j] = is_sound ? value : point.x[j];
        basic += basis.columns[j] == SADDLE_BASIC;
    }
    for (int32_t i = 0; i < lp->rows; i++) {
        double activity = 0;
        bool is_basic = basis.rows[i] == SADDLE_BASIC,
             is_equality = lp->row_lower[i] == lp->row_upper[i];
        is_sound &= rest_as_told(&activity, basis.rows[i], lp->row_lower[i], lp->row_upper[i]);
        if (!is_basic && is_equality)
            basis.rows[i] = status_called_for(point.y[i]);
        point.y[i] = basis.rows[i] == status_called_for(point.y[i]) ? point.y[i] : 0;
        basic += is_basic;
    }
    if (!is_sound || basic != lp->rows)
        return false;
    answer_evaluate(answer, threads);
    answer->has_moved = true;
    for (int32_t j = 0; j < lp->columns; j++)
        if (basis.columns[j] != SADDLE_BASIC && lp->column_lower[j] == lp->column_upper[j])
            basis.columns[j] = status_called_for(answer->iterate.reduced_costs[j]);
    return basis_is_exact(answer);
}
