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
