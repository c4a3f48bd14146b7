#include "solve/schedule.h"

#include "barrier/barrier.h"
#include "first_order/first_order.h"
#include "model/model.h"
#include "simplex/conflict.h"
#include "simplex/simplex.h"

const struct phase *const PHASES[NO_PHASE] = {&first_order_phase,  &barrier_phase,
                                              &crossover_phase,    &cold_simplex_phase,
                                              &warm_simplex_phase, &conflict_phase};

static double size_of(int64_t entries, int64_t lines)
{
    return (double)entries + 2 * (double)lines + 1;
}

static struct goal goal_of(const struct saddle_options *options)
{
    return (struct goal){options->tolerance, options->criterion, options->crossover};
}

struct schedule schedule_create(const struct phase_context *context)
{
    const struct saddle_model *model = context->answer.matrix.model;
    struct schedule schedule = {
        goal_of(&context->options),
        size_of(model_nonzeros(model), (int64_t)model->rows + model->columns),
        1.0 + model->rows + model->columns,
        .latest_error = INFINITY,
        .crossover_error = INFINITY,
        .phase = NO_PHASE};
    fill_vector(schedule.errors, INFINITY, COUNT_OF(schedule.errors));
    return schedule;
}

bool schedule_has_goal(const struct schedule *schedule, const struct saddle_options *options)
{
    return schedule->goal.tolerance == options->tolerance &&
           schedule->goal.criterion == options->criterion &&
           schedule->goal.crossover == options->crossover;
}

void schedule_note_presolved(struct schedule *schedule, struct turn *turn,
                             const struct lp_part *presolved)
{
    if (schedule->has_presolved_size || !presolved->kept_rows)
        return;
    int64_t lines = 0;
    for (int32_t i = 0; i < presolved->lp->rows; i++)
        lines += presolved->kept_rows[i];
    for (int32_t j = 0; j < presolved->lp->columns; j++)
        lines += presolved->kept_columns[j];
    double size = size_of(presolved->rows->starts[presolved->rows->lines], lines);
    if (schedule->phase == FIRST_ORDER && turn->most_work < INT64_MAX)
        turn->most_work = (int64_t)((double)turn->most_work * smaller(size / schedule->size, 1));
    schedule->size = size;
    schedule->lines = 1 + (double)lines;
    schedule->has_presolved_size = true;
}

static void book_turn(struct schedule *schedule, struct turn *turn)
{
    if (schedule->phase == CROSSOVER)
        schedule->crossover_phase = turn->phase;
    *(schedule->phase == FIRST_ORDER ? &schedule->first_order_work
      : schedule->phase == BARRIER   ? &schedule->barrier_work
                                     : &schedule->simplex_work) += turn->work;
    turn->work = 0;
}

void schedule_reopen(struct schedule *schedule, struct phase_context *context)
{
    /* A barrier that has not failed can go on, and one that lacked memory may have it now. */
    if (barrier_has_run(schedule, &context->turn) || context->answer.barrier_megabytes > 0)
        schedule->barrier_price = 0;
    book_turn(schedule, &context->turn);
    schedule->goal = goal_of(&context->options);
    schedule->was_in_barrier = barrier_has_run(schedule, &context->turn);
    schedule->phase = NO_PHASE;
    schedule->has_passed = schedule->failures = schedule->impasses = 0;
    context->best.standing.has_passed = false;
}

static void note_point(struct schedule *schedule, const struct phase_context *context)
{
    schedule->latest_error = error_of_answer(context);
    schedule->has_passed |= context->answer.status == SADDLE_OPTIMAL;
}

void schedule_end_turn(struct schedule *schedule, struct phase_context *context)
{
    const struct answer *answer = &context->answer;
    const struct turn *turn = &context->turn;
    book_turn(schedule, &context->turn);
    if (schedule->phase == FIRST_ORDER) {
        note_point(schedule, context);
        memmove(schedule->errors + 1, schedule->errors,
                TURNS_PER_DOUBLING * sizeof *schedule->errors);
        schedule->errors[0] = larger(schedule->latest_error, turn->error);
        schedule->has_overflowed = answer->status == SADDLE_NUMERICAL_ERROR;
    } else if (schedule->phase == BARRIER) {
        bool has_run = barrier_has_run(schedule, turn);
        schedule->barrier_price = has_run || turn->lacks_memory ? INFINITY : turn->price;
        if (has_run)
            note_point(schedule, context);
    } else {
        bool has_failed = answer->status == SADDLE_NUMERICAL_ERROR || turn->lacks_memory;
        schedule->failures += has_failed;
        schedule->impasses += answer->status == SADDLE_NUMERICAL_ERROR;
        schedule->crossover_error =
            has_failed || answer->has_basis ? INFINITY : schedule->crossover_error;
    }
}
