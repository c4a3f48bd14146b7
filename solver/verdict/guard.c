#include "verdict/guard.h"

#include "support/numeric.h"
#include "support/options.h"
#include "verdict/misses.h"

/* An objective that cancels to less than this share of its terms is measured as if it had that
 * size.
 */
#define CANCELLED_OBJECTIVE 1e-7
/* Rounding leaves little room below this tolerance. */
#define NEARLY_EXACT 1e-12
/* A line of noise may miss by this many times the tolerance, beside the numbers that it is linked
 * to. */
#define NOISE_FACTOR 100

static void sum_terms(struct answer *answer)
{
    user_matrix_terms(answer->matrix, answer->iterate.point, answer->terms);
}

static struct miss miss_of_row(const struct answer *answer, int32_t i)
{
    return miss_of_activity(
        answer, i,
        clamp(answer->iterate.activities[i], answer->lp.row_lower[i], answer->lp.row_upper[i]));
}

static struct miss miss_of_column(const struct answer *answer, int32_t j)
{
    const struct lp *lp = &answer->lp;
    double r = answer->iterate.reduced_costs[j];
    double bound = bound_called_for(r, lp->column_lower[j], lp->column_upper[j]);
    if (r == 0 || (answer->drops_far_bounds
                       ? !is_far(bound, answer->iterate.point.x[j], answer->norms.least_value)
                       : isfinite(bound)))
        return (struct miss){0};
    return miss_of_reduced_cost(answer, j);
}

static bool lines_pass(struct answer *answer, bool rows, double share)
{
    return lines_hold(answer, rows, rows ? miss_of_row : miss_of_column, share,
                      NOISE_FACTOR * square(share));
}

bool answer_is_exactly_feasible(struct answer *answer)
{
    sum_terms(answer);
    return lines_hold(answer, true, miss_of_row, ROUNDING, ROUNDING);
}

bool answer_is_feasible(struct answer *answer)
{
    if (!(answer->errors.primal <= FEASIBILITY_TOLERANCE))
        return answer_is_exactly_feasible(answer);
    sum_terms(answer);
    return lines_pass(answer, true, 100 * FEASIBILITY_TOLERANCE);
}

/* Presolve can turn a reduced cost that is noise into the multiplier of a loose row. */
static bool clear_far_multipliers(struct answer *answer, double least_charge)
{
    const struct lp *lp = &answer->lp;
    double *y = answer->iterate.point.y;
    bool any = false;
    for (int32_t i = 0; i < lp->rows; i++) {
        double bound = bound_called_for(y[i], lp->row_lower[i], lp->row_upper[i]);
        bool is_slack = (answer->iterate.activities[i] - bound) * y[i] > least_charge;
        if (y[i] != 0 && is_slack && is_far(bound, answer->terms.y[i], 0)) {
            y[i] = 0;
            any = true;
        }
    }
    return any;
}

static bool passes_unit_free_tests(struct answer *answer, const struct errors *errors,
                                   double tolerance)
{
    const struct lp *lp = &answer->lp;
    const struct point point = answer->iterate.point;
    double terms = 0, objective = 0;
    for (int32_t j = 0; j < lp->columns; j++) {
        terms += fabs(point.x[j]) * answer->terms.x[j];
        objective += lp->column_lower[j] < lp->column_upper[j] ? lp->cost[j] * point.x[j] : 0;
    }
    double size = larger(objective_size(objective, answer->norms), CANCELLED_OBJECTIVE * terms);
    bool has_costs = answer->norms.least_objective > 0;
    return (!has_costs || complementarity(errors) <= COMPLEMENTARITY_FACTOR * tolerance * size) &&
           lines_pass(answer, true, sqrt(tolerance)) &&
           (!has_costs || lines_pass(answer, false, sqrt(tolerance)));
}

static bool passes_guard(struct answer *answer, double tolerance, int threads)
{
    if (isnan(answer->errors.absolute))
        return false;
    if (!answer->has_basis)
        sum_terms(answer);
    if (answer->errors.row_complementarity > far_charge_limit(&answer->errors, tolerance) &&
        clear_far_multipliers(answer, tolerance * answer->errors.objective_size)) {
        answer_evaluate(answer, threads);
        sum_terms(answer);
    }
    answer->drops_far_bounds = far_bounds_dominate(&answer->errors, tolerance);
    struct errors errors =
        answer->drops_far_bounds ? without_far_bounds(&answer->errors) : answer->errors;
    bool is_close = overall_error(&errors, CRITERION_RELATIVE, tolerance) <= tolerance;
    if (!passes_unit_free_tests(answer, &errors,
                                is_close ? tolerance : smaller(tolerance, NEARLY_EXACT)))
        return false;
    /* Without costs the multipliers have not been tested, and 0 is exact. */
    if (!is_close && answer->norms.least_objective == 0) {
        fill_vector(answer->iterate.point.y, 0, answer->lp.rows);
        answer_evaluate(answer, threads);
    }
    return true;
}

bool answer_is_optimal(struct answer *answer, int criterion, double tolerance, int threads)
{
    return criterion == CRITERION_GUARDED
               ? passes_guard(answer, tolerance, threads)
               : overall_error(&answer->errors, criterion, tolerance) <= tolerance;
}

void answer_conclude(struct answer *answer, enum saddle_status status, int threads)
{
    if (status != SADDLE_OPTIMAL)
        answer_evaluate(answer, threads);
    answer->unbounded = status == SADDLE_DUAL_INFEASIBLE && answer_is_feasible(answer);
    answer->status = status;
}
