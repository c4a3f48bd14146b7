/* One step of the barrier method, from one factorization.
 *
 * The predictor aims at products of 0. How far it can go sets the target, a share of mu. The
 * corrector aims at that, and allows for the predictor's second-order term (Mehrotra, 1992).
 * Further correctors aim the products that would cut a longer step short at the others (Gondzio,
 * 1996). Every corrector also deals exactly with the worst of those (blockers.h), and the one that
 * reaches furthest is taken. The primal and the dual part each go nearly as far
 * as their bounds allow. */
#ifndef SADDLE_BARRIER_STEP_H
#define SADDLE_BARRIER_STEP_H

#include "barrier/newton.h"

struct step {
    const struct interior *interior;
    struct direction direction, trial;
    /* The direction's memory, with aims that are never written. Those zeros take none. */
    struct direction predictor;
    struct reach reach, latest;   /* of the direction, and of the last one that was computed */
    const struct direction *last; /* that one */
    double target;
    struct accuracy accuracy; /* of the corrector */
    int directions, solves, most_correctors;
};

/* Tell success by `pool->failed`. */
void step_create(struct step *step, struct pool *pool, const struct interior *interior,
                 int most_correctors);
void step_begin(struct step *step);
/* Computes one more direction. Returns whether it is the last. */
bool step_advance(struct step *step, struct newton *newton);
/* Moves the iterate, and measures it. */
void step_take(struct step *step, struct interior *interior);

#endif
