/* The life cycle of a solve, behind the functions of saddle.h:
 *
 *     created -> presolve, a round at a time -> a phase -> perhaps another -> done
 *
 * solver.c drives that, and next_phase.c chooses each phase. snapshot.c and restore.c write and
 * read checkpoints, in the format of checkpoint.h. leader.c and follower.c keep several ranks in
 * step. This struct is shared by the files of this folder, and holds no field of any phase. */
#ifndef SADDLE_SOLVE_SOLVER_H
#define SADDLE_SOLVE_SOLVER_H

#include "phase/phase.h"
#include "solve/leader.h"
#include "solve/reduced_model.h"

#include <pthread.h>

/* The private part of a checkpoint, from the restore until its phase is ready. */
struct saved_state {
    char *bytes; /* from malloc; NULL if there is none that fits */
    size_t size;
    size_t phase_offset; /* where the phase's own bytes begin */
};

struct saddle_solver {
    struct phase_context context;
    struct saddle_options given_options;
    struct reduced_model reduced;
    const struct phase *phase; /* NULL before the first */
    void *phase_state;         /* NULL until it is created */
    bool is_last_phase;
    bool has_handed_over; /* from one phase to another, at least once */

    double seconds;
    struct saved_state saved;
    uint64_t model_hash; /* 0 until needed */
    struct team team;
    struct saddle_snapshot *spare_snapshot; /* whose memory the next one uses again */
    pthread_mutex_t spare_lock;             /* any thread may free a snapshot */
};

static inline bool has_begun(const struct saddle_solver *solver)
{
    return solver->reduced.stage != REDUCTION_NOT_BEGUN;
}

/* On several ranks the first phase is also the last, so later ones need not know of ranks. */
static inline bool has_only_one_phase(const struct saddle_solver *solver)
{
    return solver->team.ranks != NULL;
}

static inline bool phase_is_ready(const struct saddle_solver *solver)
{
    return solver->phase_state && solver->phase->is_ready(solver->phase_state);
}

static inline bool can_save(const struct saddle_solver *solver)
{
    return phase_is_ready(solver) || solver->has_handed_over ||
           solver->context.answer.status != SADDLE_IN_PROGRESS;
}

/* Or SADDLE_IN_PROGRESS. */
static inline enum saddle_status limit_reached(const struct saddle_solver *solver)
{
    const struct saddle_options *options = &solver->context.options;
    if (solver->context.trace.iterations >= options->iteration_limit)
        return SADDLE_ITERATION_LIMIT;
    return solver->seconds >= options->time_limit ? SADDLE_TIME_LIMIT : SADDLE_IN_PROGRESS;
}

struct phase_choice {
    const struct phase *phase; /* NULL if the solve is done */
    bool is_last; /* none can follow it, so the presolved LP is freed once it has its own copy */
};

/* next_phase.c. What follows `solver->phase`, whose point and status are in the answer. */
struct phase_choice next_phase(const struct saddle_solver *solver);
/* Ends with NULL. A checkpoint names its phase by the position here. */
extern const struct phase *const PHASES[];

#endif
