/* How far a point is from optimal. With r = c - A'y, for a minimisation:
 *
 *   - A multiplier, y_i or r_j, calls for its lower bound if positive, and else for its upper.
 *   - v_i is how far (Ax)_i lies outside its bounds.
 *   - w_j is r_j if that calls for an infinite bound, and otherwise 0.
 *   - The dual objective is the sum of the other multipliers times the bounds that they call for.
 *   - Complementarity is the sum of each multiplier's magnitude times the distance from the bound
 *     that it calls for, or from 0 if that is infinite. It is at least the gap.
 *
 * docs/answers.md states the criteria that are built on these. */
#ifndef SADDLE_VERDICT_TERMINATION_H
#define SADDLE_VERDICT_TERMINATION_H

#include "model/lp.h"
#include "support/numeric.h"

/* What makes errors relative. Always those of the user's model. */
struct data_norms {
    double bounds, costs;
    double near_bounds;     /* the first, without row bounds that stand for "no limit" */
    double offset;          /* kept out of every LP, where it would swallow a small objective */
    double fixed_cost;      /* of the columns whose two bounds are equal */
    double least_value;     /* the least that a nonzero bound can ask of a column */
    double least_objective; /* the size below which an objective counts as 0; 0 without costs */
};

/* The errors that depend on which column bounds are taken to be infinite. */
struct dual_errors {
    double objective, residual, gap, complementarity;
};

struct errors {
    double primal_objective, dual_objective;
    double primal, dual, gap; /* relative */
    double absolute;          /* NaN if anything has overflowed */
    double row_complementarity, column_complementarity;
    double objective_size;
    struct dual_errors without_far_bounds;
};

/* The guarded criterion allows this many times the tolerance for complementarity. */
#define COMPLEMENTARITY_FACTOR 10

/* `lp` is the model's, whose offset is not in it. */
struct data_norms data_norms_of(const struct saddle_model *model, const struct lp *lp,
                                const double *row_allowances);

/* Requires a projected point. */
struct errors measure_errors(const struct lp *lp, const struct iterate *iterate,
                             struct data_norms norms, int threads);

/* The number that `criterion` compares with the tolerance; infinite after an overflow. For
 * `guarded` it covers only the tests that need no pass over the matrix. */
double overall_error(const struct errors *errors, int criterion, double tolerance);

/* The number by which points are ranked: the largest of the three relative errors, or the absolute
 * one under that criterion. Row bounds that stand for "no limit" are left out of the primal error's
 * norm, since beside them any point looks feasible. Points whose gaps are all but 1 are ranked by
 * their residuals. */
double comparable_error(const struct errors *errors, struct data_norms norms, int criterion);

/* The limit of the normalized duality gap for a small radius, in the plain 2-norm: the length of
 * the Lagrangian's gradient, less what points out of the bounds. */
double gap_at_radius_zero(const struct lp *lp, const struct iterate *iterate, int threads);

/* What complementarity is compared with, given the cost of the columns that are not fixed. */
double objective_size(double variable_cost, struct data_norms norms);

static inline double relative_gap(double primal, double dual)
{
    return fabs(primal - dual) / (1 + fabs(primal) + fabs(dual));
}

static inline double complementarity(const struct errors *errors)
{
    return errors->row_complementarity + errors->column_complementarity;
}

static inline double bound_called_for(double multiplier, double lower, double upper)
{
    return multiplier > 0 ? lower : upper;
}

/* Modellers write 1e9 for "no limit". A reduced cost that is noise, charged at such a bound, keeps
 * the gap open for ever. A point that is optimal without a bound is optimal with it, so where far
 * bounds dominate the gap, the guarded criterion measures the point as if they were infinite. */
static inline bool is_far(double bound, double value, double least_value)
{
    return fabs(bound) > 1e3 * larger(fabs(value), least_value);
}

/* The charge from which they are said to dominate. */
static inline double far_charge_limit(const struct errors *errors, double tolerance)
{
    return 100 * tolerance * errors->objective_size;
}

bool far_bounds_dominate(const struct errors *errors, double tolerance);
struct errors without_far_bounds(const struct errors *errors);

#endif
