/* The test that a point must pass to become an incumbent, on the model as it was given.
 *
 * Its integer columns are first made exactly whole, and the others moved into their bounds. So a
 * binary at 1e-7 lets nothing through a big-M row. A row may then be missed by
 *
 *     tolerance * min(1, its largest coefficient)  +  ROUNDING * sum |a_ij x_j|.
 *
 * Where a continuous column could close the gap, the tolerance is little more than rounding. A row
 * of integers alone has a larger one, for data such as 0.33333333. */
#ifndef SADDLE_VERDICT_INCUMBENT_H
#define SADDLE_VERDICT_INCUMBENT_H

#include "saddle.h"
#include "support/numeric.h"

#define MIXED_ROW_TOLERANCE 1e-9
#define WHOLE_ROW_TOLERANCE 1e-7

/* An empty row has no units of its own. */
static inline double row_slop_for(double tolerance, double largest_coefficient)
{
    return tolerance * (largest_coefficient > 0 ? smaller(1, largest_coefficient) : 1);
}

/* Rounds `x` in place, and says whether it is feasible. */
bool round_and_check(const struct saddle_model *model, double *x);

/* With the sign of minimising, and without the offset. */
struct objective_value {
    double value;
    double rounding; /* two objectives that differ by less are the same */
};

struct objective_value objective_at(const struct saddle_model *model, const double *x);

#endif
