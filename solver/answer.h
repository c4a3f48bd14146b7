/* A point in the user's own model, where every verdict is reached. Signs are those of minimising.
 */
#ifndef SADDLE_ANSWER_H
#define SADDLE_ANSWER_H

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
    int32_t far_row;      /* after answer_is_optimal: the one that failed the guard worst, or -1 */
    enum saddle_status status;
    struct point rays; /* x proves dual infeasibility, and y primal */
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
bool answer_is_optimal(struct answer *answer, int criterion, double tolerance);
bool answer_is_feasible(const struct answer *answer);
/* Whether the row that last failed the guard still does. A few rows often hold a solve for many
 * reviews, and this spares their evaluations. */
bool answer_fails_as_before(const struct answer *answer, double tolerance);

/* Primal feasibility to this accuracy turns "dual infeasible" into "unbounded". */
#define FEASIBILITY_TOLERANCE 1e-8

/* Finds a column, or else a row, whose lower bound is above its upper. Leaves -1 for none. */
bool find_crossed_bounds(const struct lp *lp, int32_t *row, int32_t *column);

/* The evaluated point in the user's signs, with a message. `method` is copied. */
struct saddle_result *answer_result(const struct answer *answer,
                                    const struct saddle_progress *progress, const char *method,
                                    struct saddle_error *error);

#endif
