/* Chooses among the optima of a model with far bounds (standard_form.h).
 *
 * A variable with a reduced cost of 0 may rest between such bounds, and then the point is no
 * vertex. Or it may sit at one, and take the digits from the values that depend on it. Three moves
 * look for a vertex that keeps its digits, and are tried twice in turn. If there is none, the point
 * with the digits is the answer. */
#ifndef SADDLE_SIMPLEX_FAR_BOUNDS_H
#define SADDLE_SIMPLEX_FAR_BOUNDS_H

#include "simplex/tableau.h"

enum far_move {
    PUSH_RESTING, /* as in crossover, until a near bound stops them */
    SEND_OUT,     /* those that nothing has stopped go to their far bounds */
    CALL_BACK,    /* if that loses digits, all that gain nothing at a far bound come to rest */
    NO_FAR_MOVE
};

/* Finds the next move that applies to an optimal basis, and counts those that it has tried. The
 * caller makes the first kind, and after the others computes the values anew. */
enum far_move next_far_move(struct tableau *tableau, int32_t *tried);
bool rests_between_bounds(const struct tableau *tableau);
bool has_far_values(const struct tableau *tableau);

#endif
