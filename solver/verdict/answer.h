/* Tests any point on the user's own model, whichever phase made it.
 *
 * A phase works on the presolved LP, in an order and in units of its own. It hands its point to the
 * answer, which undoes presolve and recomputes Ax and c - A'y from the model as it was submitted.
 * Then termination.h measures the errors, guard.h decides whether the point is optimal, and ray.h
 * whether a direction proves that there is no optimum. So a fault in presolve or in a phase can
 * delay a verdict, but cannot fake one. All signs here are those of minimising. */
#ifndef SADDLE_VERDICT_ANSWER_H
#define SADDLE_VERDICT_ANSWER_H

#include "model/rounding.h"
#include "presolve/presolve.h"
#include "verdict/phase_log.h"
#include "verdict/termination.h"
#include "verdict/user_matrix.h"

/* Why a solve that sought a vertex has ended without one. Checkpoints hold these numbers. */
enum shortfall {
    NO_SHORTFALL,
    SHORT_OF_BUDGET,
    SHORT_OF_MEMORY,
    SHORT_OF_ACCURACY,
    SHORT_OF_PROGRESS,    /* in the barrier, which has not reached the tolerance either */
    SHORT_OF_NEAR_BOUNDS, /* every vertex among the optima has values at far bounds */
    SHORTFALLS
};

/* What is known of the bounds that the ray uses. Checkpoints hold these numbers. */
enum conflict_state {
    NO_CONFLICT, /* none was sought */
    CONFLICT_MINIMAL,
    CONFLICT_OVER_BUDGET,
    CONFLICT_AT_LIMIT,
    CONFLICT_INEXACT,
    CONFLICT_STATES
};

/* Where a search stands. Checkpoints hold it as it is. */
struct search_standing {
    int64_t nodes;
    double bound; /* without the offset; no point is better, unless the incumbent is */
    uint8_t has_incumbent, has_prices;
    uint8_t is_out_of_room;         /* for its tree */
    uint8_t is_unbounded;           /* the relaxation has no optimum */
    uint8_t relaxation_is_feasible; /* as far as is known */
    uint8_t unused[3];
};

struct answer {
    struct user_matrix matrix;
    struct lp lp;
    struct data_norms norms;
    struct allowance allowance;
    const struct presolve *presolve; /* NULL if there is none, or another process has it */
    int64_t work_of_evaluation;      /* with postsolve, in the units of phase/phase.h */

    struct iterate iterate;
    struct errors errors; /* after answer_evaluate */
    enum saddle_status status;
    struct point rays; /* x proves dual infeasibility, and y primal */
    bool has_ray;      /* for the status, or while a conflict is sought */
    enum conflict_state conflict;
    bool unbounded; /* dual infeasible, and the point is feasible */

    struct basis basis; /* the rows' statuses follow the columns' in one array */
    bool has_basis;
    bool is_exact; /* the point is the basis's own, and has passed the test of vertex.h */
    enum shortfall shortfall;
    int32_t barrier_megabytes; /* what a barrier would have needed and could not have, or 0 */
    struct phase_log phases;
    bool has_integers; /* and they are not relaxed */
    struct search_standing search;

    /* A starting point has no multipliers yet to show that a tiny bound matters, so it is not given
     * the allowance for rounding. */
    bool has_moved;
    bool drops_far_bounds; /* while the guarded criterion measures the point without them */
    struct point terms, significance; /* scratch */
    struct pool pool;
};

static inline bool is_vertex(const struct answer *answer)
{
    return answer->is_exact && answer->shortfall != SHORT_OF_NEAR_BOUNDS;
}

/* A phase's point or direction, with the reduced costs that postsolve needs. */
struct reduced_point {
    struct embedding embedding;
    const struct iterate *iterate;
    struct basis basis; /* if it is a vertex */
    bool is_of_model;   /* the phase works on the user's model, so there is nothing to postsolve */
};

/* Starts at the origin. False if out of memory; free it either way. */
bool answer_create(struct answer *answer, const struct saddle_model *model);
void answer_free(struct answer *answer);

/* Maps the answer's point to the presolved LP, and writes a phase's part of it to `to`. */
void answer_give(struct answer *answer, struct embedding embedding, struct point to, int threads);
/* The reverse, for a point, or with `ray` for a direction. */
void answer_take(struct answer *answer, struct reduced_point from, bool ray, int threads);
/* Projects the point, and computes its products and errors. With a basis it also leaves the sums
 * of user_matrix_terms in `terms`. An incumbent is evaluated with its integers fixed. */
void answer_evaluate(struct answer *answer, int threads);
/* Gives up the memory of its products, until it is evaluated again. */
void answer_discard_products(struct answer *answer);
/* With integers: puts the search's bound into the errors, as the dual objective. */
void answer_take_bound(struct answer *answer);

/* Finds a column, or else a row, whose lower bound is above its upper. Leaves -1 for none. */
bool find_crossed_bounds(const struct lp *lp, int32_t *row, int32_t *column);

/* The evaluated point in the user's signs, with a message. `method` is copied. */
struct saddle_result *answer_result(struct answer *answer, const struct saddle_progress *progress,
                                    const char *method, struct saddle_error *error);

#endif
