/* Takes a tableau to an optimal basis, one step at a time, and decides when to factor.
 *
 *     a point   ->  dual pushes  ->  primal pushes  --\
 *     nothing   ->  logicals     ->  phase one      ---+->  dual simplex  <->  primal simplex
 *     a basis   -------------------------------------/|
 *     a ray     ->  ray pushes  ----------------------/
 *
 * On a long chain, block_start.h takes the place of phase one. The dual method may shift costs, and
 * the primal one bounds. Each begins by removing the other's shifts, and they alternate until one
 * ends with none. */
#ifndef SADDLE_SIMPLEX_STAGES_H
#define SADDLE_SIMPLEX_STAGES_H

#include "simplex/dual.h"

enum stage {
    STAGE_RAY_PUSH,
    STAGE_DUAL_PUSH,
    STAGE_PRIMAL_PUSH,
    STAGE_LOGICALS,
    STAGE_PHASE_ONE,
    STAGE_DUAL,
    STAGE_PRIMAL,
    STAGES
};

enum {
    MOST_SETBACKS = 1000,
    TREND_MARKS = 3
};

/* Saved as it is. */
struct stage_numbers {
    int64_t iterations, factorizations;
    /* A forecast counts from the first factorization, and again from the last push. */
    struct {
        int64_t iterations, work;
    } paced_from;
    /* The infeasibilities as they were each time the work had grown by a fixed factor, newest
     * first. */
    struct trend_mark {
        int64_t work, iterations, infeasibilities; /* the first two count from `paced_from` */
    } trend[TREND_MARKS];
    int32_t stage;
    int32_t next_push;    /* or among the logicals, the next block of block_start.h */
    int32_t pass, unused; /* of the dual pushes */
    int32_t postponed;    /* pushes, until the next factorization */
    int32_t false_ends;   /* of this stage, at which x and d computed anew have shown more to do */
    int32_t rounds;       /* of the dual method, at this tolerance */
    int32_t setbacks;     /* pivots and bases that were unsound, or took special care */
    int32_t far_moves;    /* see far_bounds.h */
    int32_t infeasibilities; /* as the last step has left them */
};

static inline int32_t blocks_done(const struct stage_numbers *numbers)
{
    return numbers->stage == STAGE_LOGICALS ? numbers->next_push : 0;
}

struct stages {
    struct tableau tableau;
    struct stage_numbers numbers;
    struct pricing pricing;
    struct dual_breakpoint *breakpoints;
    int32_t *candidates, most_candidates; /* for the basis */
    int32_t candidate;                    /* of the last step */
    enum {
        FACTOR_IS_DUE,
        FACTOR_IS_UNDER_WAY,
        FACTOR_IS_READY
    } factor;
    int64_t factored_at; /* the work when the last factorization ended */
    bool is_fresh;       /* x and d have been computed since the last step */
    bool keeps_weights;  /* those of the dual method, from one of its rounds to the next */
    bool may_flip;       /* bounds, at the next refresh, to suit the reduced costs */
};

/* What is thought to hold of a basis. It guides the choice of a method, and need not be true. */
struct feasibility {
    bool primal, dual;
};

enum stages_report {
    STAGES_WORKING,
    STAGES_OPTIMAL,
    STAGES_ROW_RAY,    /* see dual_step */
    STAGES_COLUMN_RAY, /* see primal_step */
    STAGES_STUCK,      /* rounding keeps it from an optimum; its x and d have no shifts */
    STAGES_TOO_LARGE,  /* the factors are */
    STAGES_NO_MEMORY
};

/* Of a start with too many basic variables, the factorization chooses among the first `most_basic`,
 * which is at least the rows. False if out of memory; free it either way. */
bool stages_create(struct stages *stages, const struct standard_form *form, int32_t most_basic);
void stages_free(struct stages *stages);

/* The four ways to start. The first is false if out of memory. The basis may have any number of
 * basic variables, and may name bounds that are infinite. */
bool stages_start_from_point(struct stages *stages, struct point point);
void stages_start_from_logicals(struct stages *stages);
void stages_start_from_basis(struct stages *stages, const uint8_t *statuses);
void stages_start_from_ray(struct stages *stages, const double *y);
/* Starts from the basis, the perturbed costs and the weights that block_start.h has left. */
void stages_start_from_blocks(struct stages *stages);
/* Starts from the basis and any factors that it has, with the form's present costs and bounds. */
void stages_start_again(struct stages *stages, struct feasibility kept);
/* The same where only these variables' bounds have changed in the form since the last step, which
 * was no part of a factorization. It keeps any shifted costs, and only updates x. */
void stages_follow_bounds(struct stages *stages, const int32_t *variables, int32_t count,
                          double tolerance);

/* One iteration, or one piece of a factorization. */
enum stages_report stages_advance(struct stages *stages);

/* Whether the updates so far call for a new factorization. */
bool factor_is_stale(const struct stages *stages);

/* Ways to go on after a report: with a new round at the given tolerance, or without the candidate
 * whose ray was of no use. */
void stages_begin_round(struct stages *stages, double tolerance);
void stages_pass_over_candidate(struct stages *stages);

/* After an optimum: goes on as far_bounds.h says. Returns false if there is nothing more to do. */
bool stages_seek_near_vertex(struct stages *stages);

static inline bool is_crossover(const struct stages *stages)
{
    return stages->numbers.stage <= STAGE_PRIMAL_PUSH;
}

#endif
