#include "barrier/start.h"

/* A given point is moved inwards by this many times the root mean square of its residuals. The
 * method stalls at the boundary from less, and loses little from more. */
#define RETREAT 20
#define LEAST_RETREAT 1e-6
/* A cold start lies so many times its worst violation inside the bounds. The steps from one that is
 * too small are short, and most boxed variables do best from the middle of their range. */
#define PRIMAL_MARGIN 10
#define DUAL_MARGIN 2
/* A second start is this many times as large as the iterate that it replaces. */
#define WIDENING 10

/* How far a start moves the variables from their bounds, and the multipliers from 0. */
struct spread {
    double primal, dual;
};

/* The w > 0 for which w - depth^2 / w = distance. */
static double softened(double distance, double depth)
{
    double root = hypot(distance, 2 * depth);
    return distance > 0 ? (distance + root) / 2 : 2 * depth * (depth / (root - distance));
}

/* Gives a variable the w and z whose product is that of the spread, and which are nearest to its
 * value and its reduced cost. */
static void centre_variable(const struct interior *interior, int32_t j, struct spread spread)
{
    const struct equality_form *form = interior->form;
    double lower = form->lp.column_lower[j], upper = form->lp.column_upper[j];
    double ratio = spread.primal / spread.dual, mu = spread.primal * spread.dual;
    double wanted = interior->point.x[j] - ratio * interior->reduced_costs[j];
    int near = upper - wanted < wanted - lower, far = !near;
    struct bound_side side = form->sides[near];
    double distance = side.sign * (wanted - side.bounds[j]);
    double w = softened(distance, spread.primal), z = mu / w;
    if (w > (upper - lower) / 2) {
        w = (upper - lower) / 2;
        z = larger(w - distance, 0) / ratio;
    }
    interior->point.x[j] = distance < spread.primal ? side.bounds[j] + side.sign * w
                                                    : wanted + side.sign * (w - distance);
    interior->w[near][j] = w;
    interior->z[near][j] = z;
    if (isfinite(lower) && isfinite(upper)) {
        interior->w[far][j] = upper - lower - w;
        interior->z[near][j] += interior->z[far][j] = mu / interior->w[far][j];
    }
}

static void centre(struct interior *interior, struct spread spread)
{
    const struct equality_form *form = interior->form;
    PARALLEL_FOR(interior->threads, equality_form_size(form))
    for (int32_t j = 0; j < (int32_t)form->sides[1].variables.end; j++)
        centre_variable(interior, j, spread);
    for (int32_t j = form->first_fixed; j < form->lp.columns; j++)
        interior->point.x[j] = form->lp.column_lower[j];
    interior_measure(interior);
}

static void price_variables(struct interior *interior)
{
    const struct equality_form *form = interior->form;
    PARALLEL_FOR(interior->threads, equality_form_size(form))
    for (int32_t j = 0; j < form->lp.columns; j++)
        interior->reduced_costs[j] =
            form->lp.cost[j] - line_product(&form->by_columns, j, interior->point.y);
}

static void project_onto_rows(struct interior *interior, struct newton *newton, double *solution)
{
    const struct equality_form *form = interior->form;
    const struct lp *lp = &form->lp;
    double *v = interior->point.x;
    PARALLEL_FOR(interior->threads, lp->columns)
    for (int32_t j = 0; j < lp->columns; j++) {
        v[j] = clamp(0, lp->column_lower[j], lp->column_upper[j]);
        solution[j] = 0;
    }
    PARALLEL_FOR(interior->threads, equality_form_size(form))
    for (int32_t i = 0; i < lp->rows; i++)
        solution[lp->columns + i] = lp->row_lower[i] - line_product(&form->by_rows, i, v);
    ldl_solve(&newton->ldl, solution, solution, interior->threads);
    PARALLEL_FOR(interior->threads, lp->columns)
    for (int32_t j = 0; j < form->first_fixed; j++)
        v[j] += solution[j];
}

static void fit_multipliers(struct interior *interior, struct newton *newton, double *solution)
{
    const struct lp *lp = &interior->form->lp;
    parallel_copy(interior->threads, lp->columns, solution, lp->cost);
    parallel_fill(interior->threads, lp->rows, solution + lp->columns, 0);
    ldl_solve(&newton->ldl, solution, solution, interior->threads);
    parallel_copy(interior->threads, lp->rows, interior->point.y, solution + lp->columns);
    price_variables(interior);
}

/* As Mehrotra's shifts: well past the worst violation, and then by the mean of what is there. */
static struct spread spread_of_estimate(const struct interior *interior)
{
    const struct equality_form *form = interior->form;
    const double *v = interior->point.x, *r = interior->reduced_costs;
    struct spread worst = {0}, sum = {0};
    for (int32_t j = 0; j < form->first_fixed; j++) {
        double lower = form->lp.column_lower[j], upper = form->lp.column_upper[j];
        worst.primal = larger(worst.primal, larger(lower - v[j], v[j] - upper));
        if (fabs(bound_called_for(r[j], lower, upper)) >= form->far)
            worst.dual = larger(worst.dual, fabs(r[j]));
        sum.primal += fabs(v[j] - clamp(0, lower, upper));
        sum.dual += fabs(r[j]);
    }
    double count = form->first_fixed + 1.0;
    return (struct spread){1 + PRIMAL_MARGIN * worst.primal + sum.primal / count,
                           1 + DUAL_MARGIN * worst.dual + sum.dual / count};
}

void start_from_least_squares(struct interior *interior, struct newton *newton, double *scratch)
{
    project_onto_rows(interior, newton, scratch);
    fit_multipliers(interior, newton, scratch);
    centre(interior, spread_of_estimate(interior));
}

/* How large a distance from a bound is, beside a reduced cost that matters as much. */
static double values_per_reduced_cost(const struct interior *interior)
{
    const struct lp *lp = &interior->form->lp;
    const double *v = interior->point.x;
    double distances = 0, reduced_costs = 0;
    for (int32_t j = 0; j < interior->form->first_fixed; j++) {
        double distance = smaller(v[j] - lp->column_lower[j], lp->column_upper[j] - v[j]);
        distances += sqrt(clamp(distance, 0, fabs(v[j])));
        reduced_costs += sqrt(fabs(interior->reduced_costs[j]));
    }
    return distances > 0 && reduced_costs > 0 ? square(distances / reduced_costs) : 1;
}

/* A column's residual is how far a step along its reduced cost would move it. */
void start_from_point(struct interior *interior)
{
    const struct equality_form *form = interior->form;
    const struct lp *lp = &form->lp;
    const double *v = interior->point.x, *r = interior->reduced_costs;
    equality_form_scale(form, interior->point, interior->threads);
    price_variables(interior);
    double ratio = values_per_reduced_cost(interior), squares = 0;
    for (int32_t j = 0; j < form->first_fixed; j++)
        squares +=
            square(v[j] - clamp(v[j] - ratio * r[j], lp->column_lower[j], lp->column_upper[j]));
    for (int32_t i = 0; i < lp->rows; i++)
        squares += square(lp->row_lower[i] - line_product(&form->by_rows, i, v));
    double depth = larger(RETREAT * sqrt(squares / (lp->columns + 1.0)), LEAST_RETREAT);
    centre(interior, (struct spread){depth, depth / ratio});
}

void widen_start(struct interior *interior)
{
    const struct lp *lp = &interior->form->lp;
    struct spread spread = {WIDENING * larger(1, largest_magnitude(interior->point.x, lp->columns)),
                            WIDENING *
                                larger(1, largest_magnitude(interior->reduced_costs, lp->columns))};
    fill_vector(interior->point.y, 0, lp->rows);
    fill_vector(interior->reduced_costs, 0, lp->columns);
    fill_vector(interior->point.x, 0, lp->columns);
    centre(interior, spread);
}
