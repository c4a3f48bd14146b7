/* Which phase runs next, and for how long.
 *
 *     a basis ---------------------------------------------------------------------\
 *     a small model -> simplex on the presolved LP ---------------------------------+-> simplex on
 *     any other     -> first order --(close enough, or stalled)--> crossover, simplex -/    the
 * model
 *                           \--(slow, and a factor is cheap)--> barrier --/
 *
 * A phase that fails, or runs out of its budget, gives the turn to the first-order one, which
 * always fits in memory. A proof of infeasibility, from any phase, goes on to the conflict phase.
 * Every choice rests on counted work and on the iterates, so a solve is
 * repeatable. schedule.c keeps the books, and next_phase.c chooses. */
#ifndef SADDLE_SOLVE_SCHEDULE_H
#define SADDLE_SOLVE_SCHEDULE_H

#include "phase/phase.h"

enum phase_id {
    FIRST_ORDER,
    BARRIER,
    CROSSOVER,
    COLD_SIMPLEX,
    WARM_SIMPLEX, /* this and the next work on the user's model, and need no presolve */
    CONFLICT_SEARCH,
    NO_PHASE
};

extern const struct phase *const PHASES[NO_PHASE];

enum {
    /* So many of the first-order phase's turns double its work. */
    TURNS_PER_DOUBLING = 2
};

/* What the turns so far have shown. Saved as it is. */
struct schedule {
    /* The options that it was made for, and that a resumed solve may change. */
    struct goal {
        double tolerance;
        int32_t criterion, crossover;
    } goal;
    /* Of the model, or once it is known of the presolved LP: the work of a pass, and its rows and
     * columns. */
    double size, lines;
    int64_t first_order_work, barrier_work, simplex_work; /* in the turns that have ended */
    /* Of the first-order phase's iterate after each of its last turns, newest first. */
    double errors[TURNS_PER_DOUBLING + 1];
    double latest_error;    /* of the point that a crossover would begin from */
    double crossover_error; /* of the one that an unfinished crossover began from */
    double
        barrier_price;  /* 0 until it has been analysed; infinite if it is not to be tried again */
    int32_t phase;      /* the enum phase_id whose turn it is */
    int32_t has_start;  /* a point was given */
    int32_t has_passed; /* some point is optimal within the tolerance */
    int32_t has_overflowed;  /* the first-order phase cannot go on */
    int32_t failures;        /* attempts at a vertex that rounding or memory has ended */
    int32_t impasses;        /* those of the failures that rounding has caused */
    int32_t crossover_phase; /* the enum saddle_phase that an unfinished crossover is in */
    int32_t has_presolved_size;
    int32_t was_in_barrier; /* when it was reopened */
    int32_t unused;
};

struct phase_choice {
    enum phase_id id; /* NO_PHASE if the solve is done */
    struct turn turn;
    bool starts_anew; /* from the answer, whatever it has saved */
};

struct schedule schedule_create(const struct phase_context *context);
bool schedule_has_goal(const struct schedule *schedule, const struct saddle_options *options);
/* Presolve comes after the first choice, whose budget this then corrects. */
void schedule_note_presolved(struct schedule *schedule, struct turn *turn,
                             const struct lp_part *presolved);
/* Ends the turn early, so that the next choice is made for the present options. */
void schedule_reopen(struct schedule *schedule, struct phase_context *context);
/* Notes what the turn that has just ended has left in the answer. */
void schedule_end_turn(struct schedule *schedule, struct phase_context *context);
/* What follows, unless the answer is a vertex or a ray. Notes that it has been chosen. */
struct phase_choice next_phase(struct schedule *schedule, const struct phase_context *context);

/* What follows a ray of multipliers, unless the options turn that off. */
struct phase_choice conflict_turn(struct schedule *schedule, const struct phase_context *context);

/* Of the evaluated point. */
static inline double error_of_answer(const struct phase_context *context)
{
    return overall_error(&context->answer.errors, context->options.criterion,
                         context->options.tolerance);
}

/* Whether the barrier's turn has got beyond its analysis. */
static inline bool barrier_has_run(const struct schedule *schedule, const struct turn *turn)
{
    return schedule->phase == BARRIER && turn->phase == SADDLE_PHASE_BARRIER;
}

/* Whether the phase may get another turn after the present one, and so must be saved. */
static inline bool may_go_on(const struct schedule *schedule, enum phase_id id)
{
    return id == FIRST_ORDER || (id == CROSSOVER && schedule->crossover_error < INFINITY);
}

#endif
