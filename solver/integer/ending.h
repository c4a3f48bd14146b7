/* The last LP of a solve with integers, which is solved on the user's model and explains the
 * verdict.
 *
 * With an incumbent it is the LP with the integers fixed. That gives the prices, and exact values
 * to the continuous columns. For an infeasible model it is the relaxation, whose conflict is the
 * model's if it is infeasible too. For an unbounded one it is the relaxation again, for its ray. */
#ifndef SADDLE_INTEGER_ENDING_H
#define SADDLE_INTEGER_ENDING_H

#include "integer/side_lp.h"
#include "phase/phase.h"

/* Begins zeroed. */
struct ending {
    struct phase_context *context;
    enum saddle_status verdict;
    struct side_lp lp;
};

/* The answer holds the incumbent, if there is one. False if out of memory. */
bool ending_begin(struct ending *ending, struct phase_context *context,
                  const struct lp_solver *lp_solver, enum saddle_status verdict);
/* If it `is_late`, it does without the LP. Leaves what that needs in `*memory`. */
enum saddle_event ending_advance(struct ending *ending, struct resources resources, bool is_late,
                                 int64_t *memory);
void ending_free(struct ending *ending);

/* Adds a trace point for the evaluated answer, with the bound and the nodes as they are now. */
void trace_search(struct phase_context *context);

#endif
