/* A solve of a model with integer columns, which takes the place of the contest of phases:
 *
 *     the given start -> the search (search.h) -> the ending (ending.h)
 *
 * This file keeps what has been shown to the caller: the best incumbent, the best bound and the
 * counts. Those only ever improve. So a restored search can repeat its steps since its last anchor,
 * and nothing shows until it has caught up. The gaps and the limits are tested on what has been
 * shown.
 */
#ifndef SADDLE_INTEGER_INTEGER_SOLVE_H
#define SADDLE_INTEGER_INTEGER_SOLVE_H

#include "integer/lp_solver.h"
#include "phase/phase.h"

struct integer_solve;

/* All three must outlive it. NULL if out of memory. */
struct integer_solve *integer_solve_create(struct phase_context *context,
                                           const struct saddle_options *given_options,
                                           const struct lp_solver *lp_solver);
void integer_solve_free(struct integer_solve *solve);

/* One bounded piece of work. Before the first, the answer's x is the start if `has_start`, and the
 * trace has the counts to go on from. */
struct activity_report integer_solve_advance(struct integer_solve *solve, bool has_start,
                                             double seconds);
bool integer_solve_has_begun(const struct integer_solve *solve);

/* Loading is for one that has not begun. If that fails, it is as if new. */
void integer_solve_archive(struct integer_solve *solve, struct archive *archive);
/* After loading: whether the options ask for no more than the ended solve in the answer has given.
 */
bool integer_solve_stays_ended(struct integer_solve *solve, enum saddle_status verdict,
                               double seconds);

#endif
