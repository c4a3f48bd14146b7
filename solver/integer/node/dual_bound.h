/* What any multipliers y prove, however they were found. With r = c - A'y, every point within the
 * bounds has an objective of at least
 *
 *     sum y_i (the row's bound that y_i calls for)  +  sum r_j (the column's that r_j calls for).
 *
 * If that is above 0 for c = 0, there is no such point. The search closes a node only on such a
 * proof, so shifted costs, old factors and loose tolerances can weaken a bound but not fake one.
 * The one exception is an r_j that is noise and calls for an infinite bound. It is charged at x_j.
 */
#ifndef SADDLE_INTEGER_NODE_DUAL_BOUND_H
#define SADDLE_INTEGER_NODE_DUAL_BOUND_H

#include "simplex/tableau.h"

/* In the form's scaled units. */
struct dual_bound {
    double bound;
    double objective, terms; /* c'x at the tableau's x, and the sum of its terms' magnitudes */
};

/* For the tableau's own multipliers, and the form's costs and bounds. Leaves r in `reduced_costs`.
 */
struct dual_bound bound_of_multipliers(struct tableau *tableau, double *reduced_costs);
/* For the row of the inverse that was computed last, which is that of `leaving`. It is a proof if
 * this is positive. Leaves r in `reduced_costs`. */
double surplus_of_row(struct tableau *tableau, int32_t leaving, double *reduced_costs);

#endif
