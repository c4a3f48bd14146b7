/* Which phase runs next, and for how long.
 *
 * Five phases compete. The first-order method and the barrier end at a point that passes the
 * criterion. Crossover, from such a point, and the simplex method, from nothing or from a given
 * basis, end at a vertex. Each forecasts the work that it has left (phase/forecast.h). The lowest
 * forecast gets the turn, and every other phase keeps a small share of the work, so that a wrong
 * forecast costs only a constant factor. contest.c has that rule, next_phase.c draws up the turn,
 * and schedule.c keeps the books.
 *
 * Two turns are no contest. A basis of the presolved LP that is not yet exact on the user's model
 * goes to the simplex method there, and a proof of infeasibility goes to the conflict phase.
 *
 * Every choice rests on counted work and on the iterates, so a solve is repeatable. */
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
    NO_PHASE,
    CONTENDERS = CONFLICT_SEARCH
};

extern const struct phase *const PHASES[NO_PHASE];

/* What the turns so far have shown. Saved as it is. */
struct schedule {
    /* The options that it was made for, and that a resumed solve may change. */
    struct goal {
        double tolerance;
        int32_t criterion, crossover;
    } goal;
    struct lp_size size; /* of the model, or once it is known of the presolved LP */
    struct contender {
        struct forecast forecast;
        double work;       /* in its turns that have ended */
        int32_t has_begun; /* if not, its forecast is from the size alone */
        int32_t phase;     /* the enum saddle_phase in which its last turn has ended */
    } contenders[CONTENDERS];
    /* The error of the point that a phase would start from, or infinite if there is none. That is
     * the last turn's, or after pivots the best point, unless it is theirs. */
    double offered_error;
    double work_of_earlier_crossovers; /* before the last one began */
    double most_work;                  /* in all, once a point has passed, if crossover is auto */
    double crossover_error;            /* of the point that the last crossover began from */
    int32_t phase;                     /* the enum phase_id whose turn it is */
    int32_t has_start;                 /* a point was given */
    int32_t has_passed;                /* some point is optimal within the tolerance */
    int32_t has_overflowed;            /* the first-order phase cannot go on */
    int32_t failures;                  /* attempts at a vertex that rounding or memory has ended */
    int32_t impasses;                  /* those of the failures that rounding has caused */
    int32_t has_presolved_size;
    int32_t awaits_size; /* the turn is only for presolve */
    int32_t was_reopened, unused;
};

/* Nobody minds waiting for this much work. */
#define FREE_WORK 1e9
enum {
    MOST_FAILURES = 3
};

struct phase_choice {
    enum phase_id id; /* NO_PHASE if the solve is done */
    struct turn turn;
    bool starts_anew; /* from the answer, whatever it has saved */
};

struct lp_size size_of_model(const struct phase_context *context);
struct schedule schedule_create(const struct phase_context *context);
bool schedule_has_goal(const struct schedule *schedule, const struct saddle_options *options);
void schedule_note_presolved(struct schedule *schedule, const struct lp_part *presolved);
/* Ends the turn early, so that the next choice is made for the present options. */
void schedule_reopen(struct schedule *schedule, struct phase_context *context);
/* Notes what the turn that has just ended has left in the answer. */
void schedule_end_turn(struct schedule *schedule, struct phase_context *context);
/* The work is infinite if the options, or the phase's own past, keep it out of the contest. */
struct forecast forecast_of(const struct schedule *schedule, const struct phase_context *context,
                            enum phase_id id);
/* Whether a crossover that got the next turn would begin again, from the answer's point. */
bool crossover_would_start_anew(const struct schedule *schedule);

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

static inline double work_so_far(const struct schedule *schedule)
{
    double work = 0;
    for (enum phase_id id = 0; id < CONTENDERS; id++)
        work += schedule->contenders[id].work;
    return work;
}

static inline bool seeks_vertex(const struct schedule *schedule)
{
    return schedule->goal.crossover != EFFORT_OFF && schedule->failures < MOST_FAILURES;
}

/* Whether the phase may get another turn after the present one, and so must be saved. */
static inline bool may_go_on(const struct schedule *schedule, enum phase_id id)
{
    return id == FIRST_ORDER || (id < CONTENDERS && schedule->contenders[id].has_begun &&
                                 schedule->contenders[id].forecast.work < INFINITY);
}

static inline bool barrier_has_ended(const struct schedule *schedule)
{
    return schedule->phase == BARRIER && !may_go_on(schedule, BARRIER);
}

#endif
