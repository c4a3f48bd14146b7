/* The first iterate. Each way estimates v and y, and how wrong they may be. Every variable then
 * moves into the interior by that much, and so that all products w z are alike. The iterate is left
 * measured. */
#ifndef SADDLE_BARRIER_START_H
#define SADDLE_BARRIER_START_H

#include "barrier/newton.h"

/* Mehrotra's estimates: the v nearest to 0 that satisfies the rows, and the y that leaves the
 * smallest reduced costs. Requires the factorization for newton_prepare_least_squares. `scratch` is
 * a vector of the augmented system. */
void start_from_least_squares(struct interior *interior, struct newton *newton, double *scratch);
/* From another phase's point, which the iterate holds in the source's units. */
void start_from_point(struct interior *interior);
/* The method is only sure to converge from distances and multipliers that are larger than the
 * solution's. An iterate that is stuck has usually outgrown a start that was too small. This
 * replaces it by a start of its own size. */
void widen_start(struct interior *interior);

#endif
