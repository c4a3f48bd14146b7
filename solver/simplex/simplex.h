/* The phases that end at a vertex: crossover, and the dual and primal simplex methods.
 *
 * A basis is a choice of one variable for each row whose columns are independent. With the others
 * at their bounds, it determines the values x and the reduced costs d. It is optimal if x is within
 * its bounds (primal feasible) and no variable could move with profit (dual feasible).
 *
 * Read standard_form.h and tableau.h first. crossover.h, dual.h and primal.h are the methods,
 * stages.h their order, pace.h their forecast, and replay.h their checkpoint. block_start.h finds a
 * first basis for a long chain. The factorization is linear/lu/lu.h.
 *
 * The first two phases below work on the presolved LP, and leave their basis, postsolved, in the
 * answer. If the model is large and that is exact as it is, it is the vertex. Otherwise the third
 * factors it on the user's model, and pivots there if need be. All three can end with a ray. Only
 * the blocks, and the passes over the whole matrix, use more than one thread. */
#ifndef SADDLE_SIMPLEX_SIMPLEX_H
#define SADDLE_SIMPLEX_SIMPLEX_H

#include "phase/phase.h"

extern const struct phase crossover_phase;    /* from the answer's point */
extern const struct phase cold_simplex_phase; /* from the basis of logicals */
extern const struct phase warm_simplex_phase; /* from the answer's basis */

#endif
