/* Decides whether a candidate is a solution, and keeps the one that the phase would hand on.
 *
 * Once a ray has proved dual infeasibility, the costs are dropped. A solution is then any feasible
 * point, which shows the model to be unbounded. That is the feasibility search. */
#ifndef SADDLE_FIRST_ORDER_TERMINATION_CHECK_H
#define SADDLE_FIRST_ORDER_TERMINATION_CHECK_H

#include "first_order/vector_archive.h"
#include "phase/phase.h"

/* A point of the whole problem that has been priced. */
struct candidate_point {
    struct iterate iterate;
    struct errors errors;
};

struct termination_check {
    struct point best;
    /* Saved as it is. Work is in the units of a problem's. */
    struct termination_history {
        double best_error;
        struct last_offer offer;
        int64_t failed_at_work;       /* when a verdict on the user's model last failed */
        int64_t inexact_at_work;      /* when the error was last more than tiny */
        int64_t feasibility_deadline; /* the work at which that search gives up; 0 outside it */
    } history;
};

static inline bool is_feasibility_search(const struct termination_check *check)
{
    return check->history.feasibility_deadline > 0;
}

/* Makes `start` the best point, of an unknown error. */
void termination_check_start(struct termination_check *check, const struct lp *lp,
                             struct point start, int threads);
/* Returns the status that the candidate establishes, or SADDLE_IN_PROGRESS. If that is optimal, the
 * answer holds the evaluated point. */
enum saddle_status termination_check_apply(struct termination_check *check,
                                           struct phase_context *context,
                                           const struct problem *problem,
                                           const struct candidate_point *candidate, int64_t work);
/* Whether no earlier candidate was better. */
bool is_best_so_far(const struct termination_check *check, const struct phase_context *context,
                    const struct errors *errors);

/* Loading requires the anchor to be loaded, and the best point to be the checkpoint's public one.
 */
void termination_check_archive(struct termination_check *check, struct vector_archive *vectors,
                               struct point anchor, struct answer *answer);

#endif
