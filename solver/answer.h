/* A point in the user's own model, where every verdict is reached. Signs are those of minimising.
 */
#ifndef SADDLE_ANSWER_H
#define SADDLE_ANSWER_H

#include "model/rounding.h"
#include "presolve/presolve.h"
#include "termination.h"

struct answer {
    const struct saddle_model *model;
    /* Once the model is dealt out. Each rank then has all of an answer, but a share of the model.
     */
    const struct saddle_ranks *ranks;
    struct lp lp;
    struct data_norms norms;
    struct iterate iterate;
    struct errors errors; /* after answer_evaluate */
    struct allowance allowance;
    /* A starting point has no multipliers yet to show that a tiny bound matters, so it is not given
     * the allowance. */
    bool has_moved;
    bool drops_far_bounds; /* while the guarded criterion judges the point without them */
    struct point terms, significance; /* scratch for the guarded criterion */
    enum saddle_status status;
    struct point rays; /* x proves dual infeasibility, and y primal */
    bool unbounded;    /* dual infeasible, and the point is feasible */
    bool has_ray;      /* for the status */
    struct pool pool;
};

/* Starts at the origin. False if out of memory; free it either way. */
bool answer_create(struct answer *answer, const struct saddle_model *model);
void answer_free(struct answer *answer);

/* Takes a point, or with `ray` a direction, of the presolved problem. `presolve` may be NULL, and
 * is on all ranks but the leader. */
void answer_take(struct answer *answer, const struct problem *problem,
                 const struct presolve *presolve, const struct iterate *iterate, bool ray,
                 int threads);
/* Projects the point, and computes its products and errors. */
void answer_evaluate(struct answer *answer, int threads);
/* Require an evaluated point. */
bool answer_is_optimal(struct answer *answer, int criterion, double tolerance, int threads);
bool answer_is_feasible(struct answer *answer);

/* Primal feasibility to this accuracy turns "dual infeasible" into "unbounded". */
#define FEASIBILITY_TOLERANCE 1e-8

/* Finds a column, or else a row, whose lower bound is above its upper. Leaves -1 for none. */
bool find_crossed_bounds(const struct lp *lp, int32_t *row, int32_t *column);

/* The evaluated point in the user's signs, with a message. `method` is copied. */
struct saddle_result *answer_result(const struct answer *answer,
                                    const struct saddle_progress *progress, const char *method,
                                    struct saddle_error *error);

#endif
