/* The barrier phase: a primal-dual interior-point method.
 *
 * Each finite bound has a distance w > 0 from its variable, and a multiplier z > 0. The method
 * takes Newton steps towards a point that is primal and dual feasible, and has every product w z
 * equal to some mu, which it drives to 0. That takes a few dozen steps on almost any model, and
 * each costs a factorization. So it suits the models on which the first-order method needs very
 * many.
 *
 *     equality_form.h   the LP, numbered for quick passes
 *     interior.h        the iterate and its residuals
 *     newton.h          one Newton direction, from the augmented system
 *     start.h           the first iterate
 *     step.h            Mehrotra's predictor and corrector, and Gondzio's further correctors
 *     blockers.h        exact aims for the few bounds that cut a step short
 *     price.h           its forecasts
 *     set_up.h          the order, the layout and the saved state
 *     judge.h           when it has ended, and how
 *
 * The phase first orders the system, which prices the whole solve. If that is above a rival's
 * forecast, or the factor would not fit in memory, it ends its turn there, and keeps the order. */
#ifndef SADDLE_BARRIER_BARRIER_H
#define SADDLE_BARRIER_BARRIER_H

#include "phase/phase.h"

extern const struct phase barrier_phase;

/* For a new state whose turn has not come: one piece of the ordering, with no use of the context,
 * so that any thread may do it. DONE if there is none left, or the next would take more than
 * `most_work`. */
enum saddle_event barrier_order_early(void *state, double most_work);

#endif
