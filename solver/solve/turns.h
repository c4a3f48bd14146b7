/* Passes the turn from one phase to the next, and ends a solve at the best point that any has had.
 */
#ifndef SADDLE_SOLVE_TURNS_H
#define SADDLE_SOLVE_TURNS_H

#include "solve/solver.h"

void begin_first_turn(struct saddle_solver *solver);
/* Takes back a first turn that has not begun, now that the presolved size is known. */
enum saddle_event choose_again(struct saddle_solver *solver);
/* After a phase has ended. Its last trace point ends the solve. If another turn follows, the trace
 * goes back to the point `before`, since the next phase begins with a point of its own. */
enum saddle_event hand_over(struct saddle_solver *solver, struct saddle_progress before);
/* Requires a phase that is ready. */
enum saddle_event stop_at_limit(struct saddle_solver *solver, enum saddle_status limit);

/* Gives the turn to the conflict phase, for the ray in the answer. No phase may be running. */
void begin_conflict(struct saddle_solver *solver);
/* The same for a phase that is not ready. Requires a best point. */
enum saddle_event end_at_limit(struct phase_context *context, enum saddle_status limit);

#endif
