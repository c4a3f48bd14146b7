/* The life cycle of a solve, behind the functions of saddle.h:
 *
 *     created -> presolve, a step at a time -> a phase's turn -> perhaps another's -> done
 *
 * With integers, integer/integer_solve.h takes the place of all that.
 *
 * create.c makes a solver, and solver.c drives it. schedule.c chooses each phase, and turns.c
 * passes the turn on. head_start.c has work for a spare thread. snapshot.c and restore.c write and
 * read checkpoints, in the format of checkpoint.h. leader.c and follower.c keep several ranks in
 * step. This struct is shared by the files of this folder, and holds no field of any phase. */
#ifndef SADDLE_SOLVE_SOLVER_H
#define SADDLE_SOLVE_SOLVER_H

#include "integer/integer_solve.h"
#include "solve/head_start.h"
#include "solve/leader.h"
#include "solve/reduced_model.h"
#include "solve/reserve.h"

#include <pthread.h>

struct saddle_solver {
    struct phase_context context;
    struct saddle_options given_options;
    struct reduced_model reduced;
    struct schedule schedule;
    struct reserve reserve;
    struct head_start head_start;
    const struct phase *phase; /* of the state below */
    void *phase_state;         /* NULL until the phase whose turn it is has been created */
    bool has_handed_over;      /* from one phase to another, at least once */
    enum saddle_standing standing;
    struct integer_solve *integers; /* NULL for an LP */
    const char *search_activity;

    double seconds;
    uint64_t model_hash; /* 0 until needed */
    struct team team;
    struct saddle_snapshot *spare_snapshot; /* whose memory the next one uses again */
    pthread_mutex_t spare_lock;             /* any thread may free a snapshot */
};

static inline bool has_begun(const struct saddle_solver *solver)
{
    return solver->integers ? integer_solve_has_begun(solver->integers)
                            : solver->reduced.stage != REDUCTION_NOT_BEGUN;
}

/* What the phase whose turn it is will go on from. It has no bytes once that is ready. */
static inline struct saved_bytes saved_for_turn(const struct saddle_solver *solver)
{
    int32_t id = solver->schedule.phase;
    return id == NO_PHASE ? (struct saved_bytes){0} : solver->reserve.states[id];
}

static inline bool phase_is_ready(const struct saddle_solver *solver)
{
    return solver->phase_state && solver->phase->is_ready(solver->phase_state);
}

/* Whether the latest point is the phase's, and not the answer's. */
static inline bool phase_has_point(const struct saddle_solver *solver)
{
    return phase_is_ready(solver) && solver->phase->latest_point;
}

/* The ordinary solve, in the form in which a search has its LPs solved. */
extern const struct lp_solver NESTED_SOLVER;

/* The last one that worked on the whole model. */
static inline enum saddle_phase last_solving_phase(const struct phase_context *context)
{
    const struct phase_log *log = &context->answer.phases;
    enum saddle_phase phase = context->trace.last.phase;
    for (int32_t k = log->count - 1; phase == SADDLE_PHASE_CONFLICT && k >= 0; k--)
        phase = log->entries[k].phase;
    return phase;
}

static inline bool can_save(const struct saddle_solver *solver)
{
    return phase_is_ready(solver) || solver->has_handed_over ||
           (solver->integers && has_begun(solver)) ||
           solver->context.answer.status != SADDLE_IN_PROGRESS;
}

/* Or SADDLE_IN_PROGRESS. */
static inline enum saddle_status limit_reached(const struct saddle_solver *solver)
{
    const struct saddle_options *options = &solver->context.options;
    bool is_only_checking = phase_is_ready(solver) && solver->phase->is_only_checking &&
                            solver->phase->is_only_checking(solver->phase_state);
    if (solver->context.trace.iterations >= options->iteration_limit && !is_only_checking)
        return SADDLE_ITERATION_LIMIT;
    return solver->seconds >= options->time_limit ? SADDLE_TIME_LIMIT : SADDLE_IN_PROGRESS;
}

#endif
