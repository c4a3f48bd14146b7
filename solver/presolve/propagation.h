/* Finds infeasibility that bounds alone show.
 *
 * A row and the bounds of its other columns imply bounds on each column. Those imply further ones,
 * and so on, until perhaps some row is out of reach. The rows along that chain, taken backwards and
 * each with the multiplier that cancels its column, are a proof. The LP itself keeps its bounds. */
#ifndef SADDLE_PRESOLVE_PROPAGATION_H
#define SADDLE_PRESOLVE_PROPAGATION_H

#include "model/embedding.h"

/* If it sets `*is_found`, it has written multipliers y and their reduced costs -A'y, for the caller
 * to test. Both must begin as 0. False if out of memory. */
bool propagate_bounds(const struct lp_part *part, double *y, double *reduced_costs, bool *is_found);

#endif
