/* Looks for proofs of infeasibility in the iterates' movement.
 *
 * Where a model has no optimum, the iterates run off along a ray: y does if it is infeasible, and x
 * if it is unbounded. So the move since the last restart is a candidate. It is first measured
 * cheaply in the scaled norm, and only a promising one is cleaned of noise and tested on the user's
 * model. */
#ifndef SADDLE_FIRST_ORDER_RAY_SEARCH_H
#define SADDLE_FIRST_ORDER_RAY_SEARCH_H

#include "first_order/vector_archive.h"
#include "verdict/ray.h"

struct ray_search {
    /* Moves are measured from here. It is the anchor, or without restarts the point at which rays
     * were last sought. */
    struct iterate origin;
    bool owns_origin;
    /* Saved as it is. The pairs are by enum ray_kind. */
    struct ray_history {
        double errors_at_restart[2];
        int32_t proved_last_time[2];
        int64_t diverging; /* the last epoch moved nearly along a ray */
    } history;
};

/* What a search borrows. */
struct ray_workspace {
    const struct problem *problem;
    struct point scales;
    const struct iterate *iterate; /* where the solve is */
    struct iterate *direction;     /* scratch */
    struct answer *answer;         /* its point is overwritten, and it receives the proof */
    int threads;
};

/* `anchor` is NULL if there are no restarts. Tell success by `pool->failed`. */
void ray_search_create(struct ray_search *search, struct pool *pool, const struct lp *lp,
                       const struct iterate *anchor);
void ray_search_restart(struct ray_search *search, const struct lp *lp, const struct iterate *at,
                        const struct errors *errors, int threads);
/* Returns the status that a ray proves, or SADDLE_IN_PROGRESS. */
enum saddle_status ray_search_look(struct ray_search *search, const struct errors *errors,
                                   bool has_costs, const struct ray_workspace *space);
/* Tests the single row or column that presolve has pointed at. */
bool ray_search_tries_suspect(enum ray_kind kind, struct suspect suspect,
                              const struct ray_workspace *space);
void ray_search_archive(struct ray_search *search, struct vector_archive *vectors);

#endif
