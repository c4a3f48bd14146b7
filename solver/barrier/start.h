/* Mehrotra's starting point. It takes the v nearest to the bounds' side of 0 that satisfies the
 * rows, and the y that leaves the smallest reduced costs. Then it moves every w and z into the
 * interior, so far that their products are alike. */
#ifndef SADDLE_BARRIER_START_H
#define SADDLE_BARRIER_START_H

#include "barrier/newton.h"

/* Requires the factorization for newton_prepare_least_squares. */
void choose_start(struct interior *interior, struct newton *newton);
/* The method is only sure to converge from distances and multipliers that are larger than the
 * solution's. An iterate that is stuck has usually outgrown a start that was too small. This
 * replaces it, once measured, by a start of its own size, with all products equal. */
void widen_start(struct interior *interior);

#endif
