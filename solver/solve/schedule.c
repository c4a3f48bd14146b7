#include "solve/schedule.h"

#include "first_order/first_order.h"
#include "model/model.h"
#include "simplex/simplex.h"
#include "solve/options.h"

const struct phase *const PHASES[NO_PHASE] = {&first_order_phase, &crossover_phase,
                                              &cold_simplex_phase, &warm_simplex_phase};

#define UNLIMITED INT64_MAX
/* Nobody notices a wait of this much work, so the simplex method may have it on any model. */
#define FREE_WORK 1.6e8
/* Beyond that, it gets this share of the first-order phase's work: the first number while that has
 * yet to pass, and the second in all. */
#define EARLY_SHARE 0.35
#define FINAL_SHARE 0.7
/* From nothing, the simplex method takes a pivot or two for each row, and each costs a part of a
 * pass over the model. So a model is small if its rows times its size are below this. */
#define SMALL_MODEL 2e7
#define SMALL_MODEL_WORK 1e8
/* Crossover is tried before the tolerance is met if the error is below the first number, or has
 * not fallen by the second while the work doubled. */
#define CLOSE_ERROR 1e-3
#define STALLED_DECAY 0.5
/* A point that is this much more accurate is worth more than a crossover that is under way. It
 * would need as many pushes, though, so pushes from a very close point are never given up. */
#define VERY_CLOSE_ERROR 1e-5
#define BETTER_POINT 0.1
/* With crossover=on, a point that has passed is improved by this factor between attempts. */
#define POLISHING 0.01
enum {
    FIRST_TURN_PASSES = 300,
    GIVEN_BASIS_PASSES = 1000,
    CROSSOVER_PASSES = 500, /* less is not worth starting with */
    MOST_FAILURES = 3,
    /* What factors may hold unless the options insist on a vertex: so many entries, or the model's.
     */
    FREE_FACTOR_ENTRIES = 4000000
};

struct schedule schedule_create(const struct saddle_options *options)
{
    return (struct schedule){{options->tolerance, options->criterion, options->crossover},
                             .error = INFINITY,
                             .earlier_error = INFINITY,
                             .crossover_error = INFINITY,
                             .phase = NO_PHASE};
}

bool schedule_has_goal(const struct schedule *schedule, const struct saddle_options *options)
{
    return schedule->goal.tolerance == options->tolerance &&
           schedule->goal.criterion == options->criterion &&
           schedule->goal.crossover == options->crossover;
}

static void book_turn(struct schedule *schedule, struct turn *turn)
{
    if (schedule->phase == CROSSOVER)
        schedule->crossover_phase = turn->phase;
    *(schedule->phase == FIRST_ORDER ? &schedule->first_order_work : &schedule->simplex_work) +=
        turn->work;
    turn->work = 0;
}

void schedule_reopen(struct schedule *schedule, struct phase_context *context)
{
    book_turn(schedule, &context->turn);
    schedule->goal = schedule_create(&context->options).goal;
    schedule->phase = NO_PHASE;
    schedule->has_passed = schedule->failures = 0;
}

void schedule_end_turn(struct schedule *schedule, struct phase_context *context)
{
    const struct answer *answer = &context->answer;
    book_turn(schedule, &context->turn);
    if (schedule->phase == FIRST_ORDER) {
        schedule->earlier_error = schedule->error;
        schedule->error = overall_error(&answer->errors, CRITERION_RELATIVE, 0);
        schedule->has_passed |= answer->status == SADDLE_OPTIMAL;
        schedule->has_overflowed = answer->status == SADDLE_NUMERICAL_ERROR;
        return;
    }
    bool has_failed = answer->status == SADDLE_NUMERICAL_ERROR || context->turn.lacks_memory;
    schedule->failures += has_failed;
    if (has_failed || answer->has_basis)
        schedule->crossover_error = INFINITY;
}

/* The work of a pass over the model. */
static double size_of(const struct phase_context *context)
{
    const struct saddle_model *model = context->answer.matrix.model;
    return (double)model_nonzeros(model) + 2.0 * model->rows + 2.0 * model->columns;
}

static struct phase_choice choose(const struct phase_context *context, enum phase_id id,
                                  enum reason reason, double most_work)
{
    const struct saddle_options *options = &context->options;
    int64_t nonzeros = model_nonzeros(context->answer.matrix.model);
    struct turn turn = {.most_work = most_work < 0x1p62 ? (int64_t)most_work : UNLIMITED,
                        .most_factor_entries = options->crossover == EFFORT_AUTO
                                                   ? more(FREE_FACTOR_ENTRIES, nonzeros)
                                                   : INT32_MAX,
                        .tolerance = options->tolerance,
                        .phase = id == FIRST_ORDER ? SADDLE_PHASE_FIRST_ORDER
                                 : id == CROSSOVER ? SADDLE_PHASE_CROSSOVER
                                                   : SADDLE_PHASE_SIMPLEX,
                        .reason = reason};
    return (struct phase_choice){id, turn, false};
}

static const struct phase_choice NOTHING = {.id = NO_PHASE};

static bool seeks_vertex(const struct schedule *schedule)
{
    return schedule->goal.crossover != EFFORT_OFF && schedule->failures < MOST_FAILURES;
}

/* Each turn doubles its work. */
static struct phase_choice first_order(const struct schedule *schedule,
                                       const struct phase_context *context, enum reason reason)
{
    double work = larger((double)schedule->first_order_work, FIRST_TURN_PASSES * size_of(context));
    struct phase_choice choice =
        choose(context, FIRST_ORDER, reason, seeks_vertex(schedule) ? work : INFINITY);
    if (schedule->has_passed)
        choice.turn.tolerance = POLISHING * smaller(schedule->error, choice.turn.tolerance);
    return choice;
}

static struct phase_choice crossover(struct schedule *schedule, const struct phase_context *context,
                                     enum reason reason, double most_work)
{
    struct phase_choice choice = choose(context, CROSSOVER, reason, most_work);
    bool is_dispensable = schedule->crossover_phase == SADDLE_PHASE_SIMPLEX ||
                          schedule->crossover_error > VERY_CLOSE_ERROR;
    choice.starts_anew =
        schedule->crossover_error == INFINITY ||
        (is_dispensable && schedule->error < BETTER_POINT * schedule->crossover_error);
    if (choice.starts_anew)
        schedule->crossover_error = schedule->error;
    else
        choice.turn.phase = schedule->crossover_phase;
    return choice;
}

static struct phase_choice after_first_order(struct schedule *schedule,
                                             const struct phase_context *context)
{
    double work = (double)schedule->first_order_work, spent = (double)schedule->simplex_work;
    if (schedule->has_overflowed)
        return context->options.algorithm.method == METHOD_AUTO
                   ? choose(context, COLD_SIMPLEX, REASON_OVERFLOW, INFINITY)
                   : NOTHING;
    if (!seeks_vertex(schedule))
        return NOTHING;
    if (schedule->has_passed) {
        double left = FREE_WORK + FINAL_SHARE * work - spent;
        bool insists = schedule->goal.crossover == EFFORT_ON;
        return crossover(schedule, context, REASON_PASSED,
                         insists ? larger(left, larger(FREE_WORK, spent)) : left);
    }
    /* At a steady rate, the next turn gains as many digits as the last two would. */
    double decay = schedule->error / smaller(schedule->earlier_error, 1);
    bool is_close = schedule->error <= CLOSE_ERROR &&
                    schedule->error * square(decay) > context->options.tolerance;
    double left = EARLY_SHARE * (FREE_WORK + work) - spent;
    if ((is_close || (decay > STALLED_DECAY && schedule->earlier_error < INFINITY)) &&
        left > larger(EARLY_SHARE * work / 4, CROSSOVER_PASSES * size_of(context)))
        return crossover(schedule, context, is_close ? REASON_CLOSE : REASON_STALLED, left);
    return first_order(schedule, context, REASON_DEFAULT);
}

static struct phase_choice after_simplex(const struct schedule *schedule,
                                         const struct phase_context *context)
{
    const struct answer *answer = &context->answer;
    if (answer->has_basis)
        return choose(context, WARM_SIMPLEX, REASON_CLEAN_UP, INFINITY);
    if (answer->status == SADDLE_OPTIMAL || schedule->has_overflowed ||
        context->options.algorithm.method == METHOD_SIMPLEX)
        return NOTHING;
    if (schedule->has_passed && !(schedule->goal.crossover == EFFORT_ON && seeks_vertex(schedule)))
        return NOTHING;
    bool has_failed = answer->status == SADDLE_NUMERICAL_ERROR || context->turn.lacks_memory;
    return first_order(schedule, context, has_failed ? REASON_NO_VERTEX : REASON_OVER_BUDGET);
}

static struct phase_choice first_phase(struct schedule *schedule,
                                       const struct phase_context *context)
{
    const struct saddle_options *options = &context->options;
    bool has_basis = context->answer.has_basis, is_auto = options->algorithm.method == METHOD_AUTO;
    if (options->algorithm.method == METHOD_SIMPLEX)
        return choose(context, has_basis ? WARM_SIMPLEX : COLD_SIMPLEX, REASON_ASKED_FOR, INFINITY);
    if (!seeks_vertex(schedule))
        return first_order(schedule, context, is_auto ? REASON_DEFAULT : REASON_ASKED_FOR);
    if (has_basis)
        return choose(context, WARM_SIMPLEX, REASON_GIVEN_BASIS,
                      FREE_WORK + GIVEN_BASIS_PASSES * size_of(context));
    if (schedule->has_passed)
        return after_first_order(schedule, context);
    if (schedule->first_order_work > 0)
        return first_order(schedule, context, REASON_RESUMED);
    if (!is_auto || first_order_option(options))
        return first_order(schedule, context, REASON_ASKED_FOR);
    if (context->answer.lp.rows * size_of(context) > SMALL_MODEL)
        return first_order(schedule, context, REASON_DEFAULT);
    return schedule->has_start
               ? choose(context, CROSSOVER, REASON_GIVEN_POINT, SMALL_MODEL_WORK)
               : choose(context, COLD_SIMPLEX, REASON_SMALL_MODEL, SMALL_MODEL_WORK);
}

struct phase_choice next_phase(struct schedule *schedule, const struct phase_context *context)
{
    struct phase_choice choice = schedule->phase == NO_PHASE ? first_phase(schedule, context)
                                 : schedule->phase == FIRST_ORDER
                                     ? after_first_order(schedule, context)
                                     : after_simplex(schedule, context);
    if (choice.id != NO_PHASE)
        schedule->phase = choice.id;
    return choice;
}
