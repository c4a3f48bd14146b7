/* The phase that follows a proof of infeasibility, and replaces it by one whose bounds are a
 * minimal conflict.
 *
 * It works on the submodel of the bounds that the ray uses, so its work depends on those and not on
 * the model. Any ray that is a row of a tableau is minimal: it has one basic variable, and freeing
 * that or any nonbasic one in the row lets the row hold. ray_push.h finds such a row, and if
 * rounding keeps it from that, the dual simplex method goes on. Every step on the way leaves a ray
 * that uses fewer bounds, which is the answer if the phase is stopped. */
#ifndef SADDLE_SIMPLEX_CONFLICT_H
#define SADDLE_SIMPLEX_CONFLICT_H

#include "phase/phase.h"

/* Requires a ray of multipliers in the answer, and leaves the answer's point alone. */
extern const struct phase conflict_phase;

#endif
