/* The terms of the next turn: its phase, its limits, and the reason for the log. */
#include "linear/lu/lu.h"
#include "model/model.h"
#include "solve/contest.h"
#include "solve/options.h"

/* With crossover=on, a point that has passed is improved by this factor between attempts. */
#define POLISHING 0.01
/* What an LU may hold unless the options insist on a vertex: so many entries, or the model's. */
#define FREE_FACTOR_ENTRIES 4000000

static enum reason reason_for(struct award award, const struct schedule *schedule,
                              const struct phase_context *context)
{
    int method = context->options.algorithm.method;
    bool is_after_barrier = barrier_has_ended(schedule);
    if (award.is_share)
        return REASON_SHARE;
    if (award.id == CROSSOVER)
        return schedule->has_passed          ? REASON_PASSED
               : is_after_barrier            ? REASON_BARRIER_STUCK
               : schedule->phase == NO_PHASE ? REASON_GIVEN_POINT
               : context->turn.has_stalled   ? REASON_STALLED
                                             : REASON_CLOSE;
    if (is_after_barrier && !schedule->has_passed)
        return context->turn.lacks_memory ? REASON_NO_MEMORY : REASON_BARRIER_STUCK;
    if (schedule->phase == FIRST_ORDER && schedule->has_overflowed)
        return REASON_OVERFLOW;
    if (schedule->phase >= CROSSOVER && schedule->phase < CONTENDERS && award.id == FIRST_ORDER &&
        !context->turn.is_share)
        return may_go_on(schedule, schedule->phase) ? REASON_OVER_BUDGET : REASON_NO_VERTEX;
    if (schedule->phase == NO_PHASE && schedule->was_reopened)
        return REASON_RESUMED;
    return method != METHOD_AUTO     ? REASON_ASKED_FOR
           : award.id == FIRST_ORDER ? REASON_DEFAULT
           : award.id == BARRIER     ? REASON_CHEAP_FACTOR
                                     : REASON_CHEAP_PIVOTS;
}

static int64_t most_factor_entries(const struct phase_context *context, enum effort effort)
{
    const struct saddle_model *model = context->answer.matrix.model;
    int64_t own = model_nonzeros(model) + model->rows;
    return fewer(own + context->memory.most / LU_BYTES_PER_ENTRY,
                 effort == EFFORT_AUTO ? more(FREE_FACTOR_ENTRIES, 2 * model_nonzeros(model))
                                       : INT32_MAX);
}

static struct phase_choice choose(const struct phase_context *context, enum phase_id id,
                                  enum reason reason, double most_work)
{
    struct turn turn = {.most_work = most_work < 0x1p62 ? (int64_t)most_work + 1 : INT64_MAX,
                        .most_factor_entries =
                            most_factor_entries(context, context->options.crossover),
                        .rival = INFINITY,
                        .error = INFINITY,
                        .tolerance = context->options.tolerance,
                        .phase = id <= BARRIER     ? SADDLE_PHASE_FIRST_ORDER
                                 : id == CROSSOVER ? SADDLE_PHASE_CROSSOVER
                                                   : SADDLE_PHASE_SIMPLEX,
                        .reason = reason};
    return (struct phase_choice){id, turn, id >= WARM_SIMPLEX};
}

static struct phase_choice hold_contest(struct schedule *schedule,
                                        const struct phase_context *context)
{
    struct award award = award_turn(schedule, context);
    if (award.id == NO_PHASE)
        return (struct phase_choice){.id = NO_PHASE};
    struct phase_choice choice = choose(context, award.id, reason_for(award, schedule, context),
                                        has_one_phase(&context->options) ? INFINITY : award.work);
    choice.turn.rival = award.rival;
    choice.turn.is_share = award.is_share;
    choice.turn.error = schedule->offered_error;
    choice.turn.seeks_vertex = seeks_vertex(schedule);
    choice.starts_anew = award.id == CROSSOVER && crossover_would_start_anew(schedule);
    if (!choice.starts_anew && schedule->contenders[award.id].has_begun)
        choice.turn.phase = schedule->contenders[award.id].phase;
    if (award.id == FIRST_ORDER && schedule->has_passed)
        choice.turn.tolerance =
            POLISHING * smaller(smaller(schedule->offered_error, schedule->crossover_error),
                                choice.turn.tolerance);
    return choice;
}

/* Most bases need few pivots. One that needs more than this turn then joins the contest.
 * A given one may be a worse start than none, so its turn is short. */
static struct phase_choice try_basis(const struct phase_context *context, enum reason reason)
{
    bool is_asked_for = context->options.algorithm.method == METHOD_SIMPLEX;
    struct forecast forecast =
        PHASES[WARM_SIMPLEX]->first_forecast((struct outlook){.size = size_of_model(context)});
    return choose(context, WARM_SIMPLEX,
                  is_asked_for && reason == REASON_GIVEN_BASIS ? REASON_ASKED_FOR : reason,
                  is_asked_for                ? INFINITY
                  : reason == REASON_CLEAN_UP ? forecast.work
                                              : forecast.set_up);
}

struct phase_choice next_phase(struct schedule *schedule, const struct phase_context *context)
{
    bool is_first = schedule->phase == NO_PHASE;
    bool has_basis =
        context->answer.has_basis &&
        (seeks_vertex(schedule) || context->options.algorithm.method == METHOD_SIMPLEX);
    struct phase_choice choice = has_basis && is_first ? try_basis(context, REASON_GIVEN_BASIS)
                                 : has_basis && schedule->phase >= CROSSOVER
                                     ? try_basis(context, REASON_CLEAN_UP)
                                     : hold_contest(schedule, context);
    /* A turn that needs presolve is drawn up again after it, with forecasts for the right size. */
    schedule->awaits_size = choice.id < WARM_SIMPLEX && !schedule->has_presolved_size &&
                            context->options.algorithm.method == METHOD_AUTO &&
                            !has_one_phase(&context->options);
    if (schedule->awaits_size)
        choice = choose(context, FIRST_ORDER, REASON_DEFAULT, 0);
    if (choice.id != NO_PHASE)
        schedule->phase = choice.id;
    if (choice.id == CROSSOVER && choice.starts_anew) {
        schedule->crossover_error = schedule->offered_error;
        schedule->work_of_earlier_crossovers = schedule->contenders[CROSSOVER].work;
        schedule->contenders[CROSSOVER].has_begun = false;
    }
    return choice;
}

/* With conflict=auto, it may take as much as the proof did, and FREE_WORK. */
struct phase_choice conflict_turn(struct schedule *schedule, const struct phase_context *context)
{
    bool has_budget = context->options.conflict == EFFORT_AUTO;
    struct phase_choice choice = choose(context, CONFLICT_SEARCH, REASON_INFEASIBLE,
                                        has_budget ? FREE_WORK + work_so_far(schedule) : INFINITY);
    choice.turn.phase = SADDLE_PHASE_CONFLICT;
    choice.turn.most_factor_entries = most_factor_entries(context, context->options.conflict);
    schedule->phase = CONFLICT_SEARCH;
    return choice;
}
