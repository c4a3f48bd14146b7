/* Which phase runs next, and for how long.
 *
 *     a basis ------------------------------------------------------------\
 *     a small model -> simplex on the presolved LP ------------------------+-> simplex on the model
 *     any other     -> first order <-(taking turns)-> crossover, simplex -/
 *
 * A phase that runs out of its budget gives the turn to the first-order one, which always fits in
 * memory. Every choice rests on counted work and on the iterates, so a solve is repeatable. */
#ifndef SADDLE_SOLVE_SCHEDULE_H
#define SADDLE_SOLVE_SCHEDULE_H

#include "phase/phase.h"

enum phase_id {
    FIRST_ORDER,
    CROSSOVER,
    COLD_SIMPLEX,
    WARM_SIMPLEX,
    NO_PHASE
};

extern const struct phase *const PHASES[NO_PHASE];

/* What the turns so far have shown. Saved as it is. */
struct schedule {
    /* The options that it was made for, and that a resumed solve may change. */
    struct goal {
        double tolerance;
        int32_t criterion, crossover;
    } goal;
    int64_t first_order_work, simplex_work; /* in the turns that have ended */
    double error,
        earlier_error;       /* of the first-order phase's best point after its last two turns */
    double crossover_error;  /* of the point that an unfinished crossover began from */
    int32_t phase;           /* the enum phase_id whose turn it is */
    int32_t has_start;       /* a point was given */
    int32_t has_passed;      /* a first-order point is optimal within the tolerance */
    int32_t has_overflowed;  /* the first-order phase cannot go on */
    int32_t failures;        /* attempts at a vertex that rounding or memory has ended */
    int32_t crossover_phase; /* the enum saddle_phase that an unfinished crossover is in */
};

struct phase_choice {
    enum phase_id id; /* NO_PHASE if the solve is done */
    struct turn turn;
    bool starts_anew; /* from the answer, whatever it has saved */
};

struct schedule schedule_create(const struct saddle_options *options);
bool schedule_has_goal(const struct schedule *schedule, const struct saddle_options *options);
/* Ends the turn early, so that the next choice is made for the present options. */
void schedule_reopen(struct schedule *schedule, struct phase_context *context);
/* Notes what the turn that has just ended has left in the answer. */
void schedule_end_turn(struct schedule *schedule, struct phase_context *context);
/* What follows, unless the answer is a vertex or a ray. Notes that it has been chosen. */
struct phase_choice next_phase(struct schedule *schedule, const struct phase_context *context);

/* Whether the phase may get another turn after the present one, and so must be saved. */
static inline bool may_go_on(const struct schedule *schedule, enum phase_id id)
{
    return id == FIRST_ORDER || (id == CROSSOVER && schedule->crossover_error < INFINITY);
}

static inline bool is_last_phase(const struct schedule *schedule)
{
    return schedule->phase == FIRST_ORDER && schedule->goal.crossover == EFFORT_OFF;
}

#endif
