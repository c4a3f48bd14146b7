#include "solve/schedule.h"

#include "barrier/barrier.h"
#include "first_order/first_order.h"
#include "model/model.h"
#include "simplex/conflict.h"
#include "simplex/simplex.h"
#include "solve/options.h"

/* A crossover that is under way is given up for a point that is more accurate by this factor, or
 * for any better one if it has more work left than it has done. A better point needs as many
 * pushes, though, so pushes from a very close point are never given up. */
#define FAR_BETTER_POINT 0.1
#define VERY_CLOSE_ERROR 1e-5
/* With crossover=auto, a vertex may take FREE_WORK, and this many times the work of the phases that
 * have led to the point that passed. */
#define VERTEX_SHARE 2

const struct phase *const PHASES[NO_PHASE] = {&first_order_phase,  &barrier_phase,
                                              &crossover_phase,    &cold_simplex_phase,
                                              &warm_simplex_phase, &conflict_phase};

static struct goal goal_of(const struct saddle_options *options)
{
    return (struct goal){options->tolerance, options->criterion, options->crossover};
}

struct lp_size size_of_model(const struct phase_context *context)
{
    const struct saddle_model *model = context->answer.matrix.model;
    return (struct lp_size){model->rows, model->columns, (double)model_nonzeros(model)};
}

struct schedule schedule_create(const struct phase_context *context)
{
    return (struct schedule){goal_of(&context->options), size_of_model(context),
                             .offered_error = INFINITY, .crossover_error = INFINITY,
                             .phase = NO_PHASE};
}

bool schedule_has_goal(const struct schedule *schedule, const struct saddle_options *options)
{
    return schedule->goal.tolerance == options->tolerance &&
           schedule->goal.criterion == options->criterion &&
           schedule->goal.crossover == options->crossover;
}

void schedule_note_presolved(struct schedule *schedule, const struct lp_part *presolved)
{
    bool is_news = !schedule->has_presolved_size && presolved->kept_rows;
    schedule->has_presolved_size = true;
    if (!is_news)
        return;
    int64_t rows = 0, columns = 0;
    for (int32_t i = 0; i < presolved->lp->rows; i++)
        rows += presolved->kept_rows[i];
    for (int32_t j = 0; j < presolved->lp->columns; j++)
        columns += presolved->kept_columns[j];
    schedule->size =
        (struct lp_size){(double)rows, (double)columns, (double)entries_of(presolved->rows)};
}

/* Returns NULL for a turn that was no contest. */
static struct contender *book_turn(struct schedule *schedule, struct turn *turn)
{
    struct contender *contender =
        schedule->phase < CONTENDERS ? &schedule->contenders[schedule->phase] : NULL;
    if (contender) {
        contender->work += (double)turn->work;
        contender->phase = turn->phase;
    }
    turn->work = 0;
    return contender;
}

static void set_vertex_allowance(struct schedule *schedule)
{
    const struct contender *contenders = schedule->contenders;
    schedule->most_work = work_so_far(schedule) + FREE_WORK +
                          VERTEX_SHARE * (contenders[FIRST_ORDER].work + contenders[BARRIER].work);
}

void schedule_reopen(struct schedule *schedule, struct phase_context *context)
{
    struct contender *interrupted = book_turn(schedule, &context->turn);
    /* A barrier that lacked memory may have it now. */
    if (context->answer.barrier_megabytes > 0)
        schedule->contenders[BARRIER].has_begun = false;
    /* Any other phase that was running goes on, until it has a forecast for the new goal. */
    if (interrupted && schedule->phase != FIRST_ORDER) {
        bool has_ended = context->answer.has_basis && schedule->phase >= CROSSOVER;
        interrupted->has_begun = true;
        interrupted->forecast = has_ended ? HOPELESS : (struct forecast){0};
    }
    schedule->goal = goal_of(&context->options);
    schedule->was_reopened = true;
    set_vertex_allowance(schedule);
    schedule->phase = NO_PHASE;
    schedule->offered_error = INFINITY;
    schedule->has_passed = schedule->failures = schedule->impasses = 0;
    context->best.standing.has_passed = false;
}

void schedule_end_turn(struct schedule *schedule, struct phase_context *context)
{
    const struct answer *answer = &context->answer;
    const struct turn *turn = &context->turn;
    struct contender *contender = book_turn(schedule, &context->turn);
    bool pivots = schedule->phase >= CROSSOVER;
    /* Pivots that end short of an exact vertex can do no more, even if their point has passed. */
    bool is_stuck = answer->status == SADDLE_NUMERICAL_ERROR ||
                    (pivots && answer->status == SADDLE_OPTIMAL && !answer->is_exact);
    bool is_out = is_stuck || turn->lacks_memory || (pivots && answer->has_basis);
    /* Rounding keeps defeating the simplex method, and the iterates have stopped improving. */
    is_out |= schedule->impasses >= MOST_FAILURES && turn->has_stalled;
    contender->has_begun = true;
    contender->forecast = is_out ? HOPELESS : turn->forecast;
    if (!schedule->has_passed)
        set_vertex_allowance(schedule);
    schedule->has_passed |= answer->status == SADDLE_OPTIMAL;
    bool is_best_theirs = context->best.standing.phase >= SADDLE_PHASE_CROSSOVER;
    schedule->offered_error = pivots ? (is_best_theirs ? INFINITY : schedule->offered_error)
                              : answer->status == SADDLE_OPTIMAL
                                  ? smaller(turn->error, context->options.tolerance)
                                  : turn->error;
    schedule->has_overflowed |= is_stuck && schedule->phase == FIRST_ORDER;
    schedule->failures += pivots && (is_stuck || turn->lacks_memory);
    schedule->impasses += pivots && is_stuck;
}

static bool crossover_wants_point(const struct schedule *schedule)
{
    return !may_go_on(schedule, CROSSOVER) ||
           schedule->contenders[CROSSOVER].phase == SADDLE_PHASE_SIMPLEX ||
           schedule->crossover_error > VERY_CLOSE_ERROR;
}

static double work_of_last_crossover(const struct schedule *schedule)
{
    return schedule->contenders[CROSSOVER].work - schedule->work_of_earlier_crossovers;
}

/* While a better point may come, the last attempt shows what another would cost for its error. */
static double work_of_another_crossover(const struct schedule *schedule)
{
    bool is_better = schedule->offered_error < schedule->crossover_error;
    return work_of_last_crossover(schedule) *
           (is_better ? schedule->offered_error / schedule->crossover_error : 1);
}

bool crossover_would_start_anew(const struct schedule *schedule)
{
    const struct contender *crossover = &schedule->contenders[CROSSOVER];
    if (!may_go_on(schedule, CROSSOVER))
        return !crossover->has_begun || schedule->phase < CROSSOVER;
    bool is_far_from_done = crossover->forecast.work > work_of_last_crossover(schedule);
    return crossover_wants_point(schedule) &&
           schedule->offered_error <
               (is_far_from_done ? 1 : FAR_BETTER_POINT) * schedule->crossover_error;
}

static bool is_allowed(const struct schedule *schedule, const struct phase_context *context,
                       enum phase_id id)
{
    int method = context->options.algorithm.method;
    bool is_open =
        method == METHOD_AUTO && !has_one_phase(&context->options) &&
        (!first_order_option(&context->options) || schedule->contenders[FIRST_ORDER].has_begun);
    bool wants_point =
        !schedule->has_passed || (seeks_vertex(schedule) && crossover_wants_point(schedule));
    switch (id) {
    case FIRST_ORDER:
        return wants_point && (!schedule->has_passed || schedule->goal.crossover == EFFORT_ON) &&
               method != METHOD_SIMPLEX &&
               (method != METHOD_BARRIER || context->answer.barrier_megabytes > 0);
    case BARRIER:
        return wants_point && (is_open || method == METHOD_BARRIER);
    case COLD_SIMPLEX:
        /* A basis that is still in the contest stands for the simplex method. */
        return method == METHOD_SIMPLEX
                   ? schedule->contenders[WARM_SIMPLEX].work == 0
                   : is_open && seeks_vertex(schedule) && !may_go_on(schedule, WARM_SIMPLEX);
    default:
        return method == METHOD_SIMPLEX ? id == WARM_SIMPLEX : seeks_vertex(schedule);
    }
}

/* The pace of the pushes says nothing of the pivots that follow them. Those are what a rough point
 * costs beyond an exact one. */
static struct forecast forecast_of_pushes(const struct schedule *schedule)
{
    struct forecast forecast = schedule->contenders[CROSSOVER].forecast;
    struct outlook rough = {schedule->size, schedule->crossover_error, .is_final = true},
                   exact = {schedule->size, 0, .is_final = true};
    forecast.work +=
        crossover_phase.first_forecast(rough).work - crossover_phase.first_forecast(exact).work;
    return forecast;
}

struct forecast forecast_of(const struct schedule *schedule, const struct phase_context *context,
                            enum phase_id id)
{
    const struct contender *contender = &schedule->contenders[id];
    bool is_new = id == CROSSOVER ? crossover_would_start_anew(schedule) : !contender->has_begun;
    if (!is_allowed(schedule, context, id) || (is_new && id == WARM_SIMPLEX))
        return HOPELESS;
    if (!is_new)
        return id == CROSSOVER && contender->phase == SADDLE_PHASE_CROSSOVER
                   ? forecast_of_pushes(schedule)
                   : contender->forecast;
    /* Pivots are the way out of a stall. A rough point serves only if no cold start can. */
    bool lacks_pivots = !is_allowed(schedule, context, COLD_SIMPLEX) || schedule->impasses > 0;
    bool is_final = schedule->has_passed || schedule->phase == NO_PHASE ||
                    barrier_has_ended(schedule) || (context->turn.has_stalled && lacks_pivots);
    struct forecast forecast = PHASES[id]->first_forecast(
        (struct outlook){schedule->size, schedule->offered_error, is_final});
    if (id == CROSSOVER && !is_final)
        forecast.work = larger(forecast.work, work_of_another_crossover(schedule));
    return forecast;
}
