/* Passes the turn from one phase to the next, and ends a solve at the best point that any has had.
 */
#ifndef SADDLE_SOLVE_TURNS_H
#define SADDLE_SOLVE_TURNS_H

#include "solve/solver.h"

/* False if out of memory. */
bool begin_first_turn(struct saddle_solver *solver);
/* After a phase has ended. Its last trace point ends the solve, unless another turn follows. */
enum saddle_event hand_over(struct saddle_solver *solver);
/* Requires a phase that is ready. */
enum saddle_event stop_at_limit(struct saddle_solver *solver, enum saddle_status limit);

#endif
