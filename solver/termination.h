/* How far a point is from optimal, and the three criteria. docs/answers.md has the definitions. */
#ifndef SADDLE_TERMINATION_H
#define SADDLE_TERMINATION_H

#include "model/lp.h"

/* What makes errors relative. Always those of the user's model. */
struct data_norms {
    double bounds, costs;
};

struct errors {
    double primal_objective, dual_objective;
    double primal, dual, gap;               /* relative */
    double gap_from_rows, gap_from_columns; /* its two parts: y'(Ax - bounds), and r'(x - bounds) */
    double absolute;                        /* NaN if anything has overflowed */
};

struct data_norms data_norms_of(const struct lp *lp);

/* Requires a projected point. */
struct errors measure_errors(const struct lp *lp, const struct iterate *iterate,
                             struct data_norms norms, int threads);

/* The number that `criterion` compares with the tolerance; infinite after an overflow. */
double overall_error(const struct errors *errors, int criterion);

/* The guarded criterion's extra tests: no violation exceeds `limit`, relative to its own bound or
 * cost. The farthest row is -1 if none does. */
double row_violation(const struct lp *lp, int32_t row, double activity);
int32_t farthest_row(const struct lp *lp, const struct iterate *iterate, double limit);
bool no_column_far_off(const struct lp *lp, const struct iterate *iterate, double limit);

/* The bound that a multiplier calls for. */
static inline double bound_called_for(double multiplier, double lower, double upper)
{
    return multiplier > 0 ? lower : upper;
}

#endif
