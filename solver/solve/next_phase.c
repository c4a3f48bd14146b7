/* The choice of the next phase, which schedule.h pictures. */
#include "linear/lu/lu.h"
#include "model/model.h"
#include "solve/options.h"
#include "solve/schedule.h"

/* Nobody notices a wait of this much work, so the simplex method may have it on any model. */
#define FREE_WORK 2.2e8
/* Beyond that, it gets this share of the other phases' work: the first number while no point has
 * passed, and the second in all. */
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
#define BETTER_POINT 0.1
#define VERY_CLOSE_ERROR 1e-5
/* With crossover=on, a point that has passed is improved by this factor between attempts. */
#define POLISHING 0.01
/* The barrier gains digits so fast that crossover gets a point of this accuracy. */
#define BARRIER_TOLERANCE 1e-8
/* The first-order method often stands still, and then runs. So however slow it is, a digit is
 * forecast to take no more than this share of its work so far. */
#define DEAREST_DIGIT 0.8
/* Going back after an analysis costs two set-ups, so the barrier may then be this much dearer,
 * unless the first-order phase is close, where it tends to speed up. */
#define SUNK_MARGIN 1.3
#define ACCELERATION 1.3
/* A conflict may take as much work as its proof did, and this much more. */
#define FREE_CONFLICT_WORK 1e9
#define SPARSE_DENSITY 8
/* In passes over the model. */
enum {
    FIRST_TURN = 150,
    GIVEN_BASIS_TURN = 1000,
    LEAST_CROSSOVER = 500,
    LEAST_BARRIER = 1200
};
enum {
    MOST_FAILURES = 3,
    /* What an LU may hold unless the options insist on a vertex: so many entries, or the model's.
     */
    FREE_FACTOR_ENTRIES = 4000000
};

static const struct phase_choice NOTHING = {.id = NO_PHASE};

static bool is_auto(const struct phase_context *context)
{
    return context->options.algorithm.method == METHOD_AUTO;
}

static bool seeks_vertex(const struct schedule *schedule)
{
    return schedule->goal.crossover != EFFORT_OFF && schedule->failures < MOST_FAILURES;
}

static int64_t most_factor_entries(const struct phase_context *context, enum effort effort)
{
    const struct saddle_model *model = context->answer.matrix.model;
    int64_t own = model_nonzeros(model) + model->rows;
    return fewer(own + context->memory.most / LU_BYTES_PER_ENTRY,
                 effort == EFFORT_AUTO ? more(FREE_FACTOR_ENTRIES, model_nonzeros(model))
                                       : INT32_MAX);
}

static struct phase_choice choose(const struct phase_context *context, enum phase_id id,
                                  enum reason reason, double most_work)
{
    struct turn turn = {.most_work = most_work < 0x1p62 ? (int64_t)most_work : INT64_MAX,
                        .most_factor_entries =
                            most_factor_entries(context, context->options.crossover),
                        .tolerance = context->options.tolerance,
                        .phase = id <= BARRIER     ? SADDLE_PHASE_FIRST_ORDER
                                 : id == CROSSOVER ? SADDLE_PHASE_CROSSOVER
                                                   : SADDLE_PHASE_SIMPLEX,
                        .reason = reason};
    return (struct phase_choice){id, turn, false};
}

static struct phase_choice first_order(const struct schedule *schedule,
                                       const struct phase_context *context, enum reason reason)
{
    double work = larger((exp2(1.0 / TURNS_PER_DOUBLING) - 1) * (double)schedule->first_order_work,
                         schedule->first_order_work > 0 ? 0 : FIRST_TURN * schedule->size);
    struct phase_choice choice =
        choose(context, FIRST_ORDER, reason, has_one_phase(&context->options) ? INFINITY : work);
    if (schedule->has_passed)
        choice.turn.tolerance = POLISHING * smaller(schedule->latest_error, choice.turn.tolerance);
    return choice;
}

/* Its analysis is logged as the first-order phase's, unless it is the only phase. */
static struct phase_choice barrier(const struct schedule *schedule,
                                   const struct phase_context *context, enum reason reason,
                                   double most_price)
{
    struct phase_choice choice = choose(context, BARRIER, reason, INFINITY);
    choice.turn.most_price = most_price;
    if (seeks_vertex(schedule))
        choice.turn.tolerance = smaller(choice.turn.tolerance, BARRIER_TOLERANCE);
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
        (is_dispensable && schedule->latest_error < BETTER_POINT * schedule->crossover_error);
    if (choice.starts_anew)
        schedule->crossover_error = schedule->latest_error;
    else
        choice.turn.phase = schedule->crossover_phase;
    return choice;
}

/* What is left of the simplex method's budget. */
static double budget(const struct schedule *schedule, double share)
{
    return share * ((double)schedule->first_order_work + (double)schedule->barrier_work) -
           (double)schedule->simplex_work;
}

static struct phase_choice after_passing(struct schedule *schedule,
                                         const struct phase_context *context)
{
    double left = FREE_WORK + budget(schedule, FINAL_SHARE);
    if (schedule->goal.crossover == EFFORT_ON)
        left = larger(left, larger(FREE_WORK, (double)schedule->simplex_work));
    return seeks_vertex(schedule) ? crossover(schedule, context, REASON_PASSED, left) : NOTHING;
}

/* By what factor the first-order error has fallen while its work doubled. */
static double decay_of(const struct schedule *schedule)
{
    return smaller(schedule->errors[0], 1) / smaller(schedule->errors[TURNS_PER_DOUBLING], 1);
}

/* The work that the first-order phase has left. Each doubling of its work tends to gain a few more
 * digits than the one before. Its errors jump about, so the better of the last two counts. */
static double forecast(const struct schedule *schedule)
{
    double error = smaller(smaller(schedule->errors[0], schedule->errors[1]), 1);
    double digits = larger(log10(error / schedule->goal.tolerance), 0.5);
    double per_doubling = ACCELERATION * larger(-log10(decay_of(schedule)), 0);
    return (double)schedule->first_order_work *
           smaller(exp2(digits / per_doubling) - 1, DEAREST_DIGIT * digits);
}

/* Models with many entries to a row or column have dearer factors. */
static double least_barrier_price(const struct schedule *schedule)
{
    return LEAST_BARRIER * schedule->size *
           sqrt(larger(1, schedule->size / schedule->lines / SPARSE_DENSITY));
}

static struct phase_choice after_first_order(struct schedule *schedule,
                                             const struct phase_context *context)
{
    double work = (double)schedule->first_order_work, to_come = forecast(schedule);
    if (schedule->has_overflowed)
        return is_auto(context) && seeks_vertex(schedule)
                   ? choose(context, COLD_SIMPLEX, REASON_OVERFLOW, INFINITY)
                   : NOTHING;
    if (schedule->has_passed)
        return after_passing(schedule, context);
    /* No ordering is paid for while the first-order phase is forecast to beat any barrier. */
    double price = is_auto(context) ? larger(schedule->barrier_price, least_barrier_price(schedule))
                                    : INFINITY;
    bool is_near = schedule->errors[0] <= CLOSE_ERROR;
    if (to_come > price)
        return barrier(schedule, context, REASON_CHEAP_FACTOR,
                       (is_near ? 1 : SUNK_MARGIN) * to_come);
    bool is_close = is_near && to_come > work;
    /* If a stall goes on for one more doubling, the barrier may be the better way out. */
    bool has_stalled = decay_of(schedule) > STALLED_DECAY &&
                       schedule->errors[TURNS_PER_DOUBLING] < INFINITY && 2 * to_come < price;
    double left = EARLY_SHARE * FREE_WORK + budget(schedule, EARLY_SHARE);
    if (seeks_vertex(schedule) && (is_close || has_stalled) &&
        left > larger(EARLY_SHARE * work / 2.5, LEAST_CROSSOVER * schedule->size))
        return crossover(schedule, context, is_close ? REASON_CLOSE : REASON_STALLED, left);
    /* Rounding keeps defeating the simplex method, and the iterates have stopped improving. */
    if (schedule->impasses >= MOST_FAILURES && has_stalled && work > FREE_WORK)
        return NOTHING;
    return first_order(schedule, context, REASON_DEFAULT);
}

static struct phase_choice after_barrier(struct schedule *schedule,
                                         const struct phase_context *context)
{
    if (!barrier_has_run(schedule, &context->turn))
        return first_order(schedule, context,
                           context->turn.lacks_memory ? REASON_NO_MEMORY : REASON_DEFAULT);
    if (schedule->has_passed)
        return after_passing(schedule, context);
    if (!is_auto(context))
        return seeks_vertex(schedule) ? crossover(schedule, context, REASON_BARRIER_STUCK, INFINITY)
                                      : NOTHING;
    /* A barrier that is stuck is often close to the optimum, or to a ray. */
    if (seeks_vertex(schedule) && schedule->latest_error <= schedule->errors[0])
        return crossover(schedule, context, REASON_BARRIER_STUCK,
                         FREE_WORK + budget(schedule, FINAL_SHARE));
    return first_order(schedule, context, REASON_BARRIER_STUCK);
}

static struct phase_choice after_simplex(struct schedule *schedule,
                                         const struct phase_context *context)
{
    const struct answer *answer = &context->answer;
    int method = context->options.algorithm.method;
    bool has_failed = answer->status == SADDLE_NUMERICAL_ERROR || context->turn.lacks_memory;
    if (answer->has_basis)
        return choose(context, WARM_SIMPLEX, REASON_CLEAN_UP, INFINITY);
    if (answer->status == SADDLE_OPTIMAL || schedule->has_overflowed || method == METHOD_SIMPLEX)
        return NOTHING;
    if (schedule->has_passed && !(schedule->goal.crossover == EFFORT_ON && seeks_vertex(schedule)))
        return NOTHING;
    /* The first-order phase would not improve on the barrier's point. */
    if (schedule->has_passed && context->best.standing.phase == SADDLE_PHASE_BARRIER && !has_failed)
        return after_passing(schedule, context);
    if (method == METHOD_BARRIER && answer->barrier_megabytes == 0)
        return schedule->barrier_price == 0 ? barrier(schedule, context, REASON_ASKED_FOR, INFINITY)
                                            : NOTHING;
    return first_order(schedule, context, has_failed ? REASON_NO_VERTEX : REASON_OVER_BUDGET);
}

static struct phase_choice first_phase(struct schedule *schedule,
                                       const struct phase_context *context)
{
    const struct saddle_options *options = &context->options;
    bool has_basis = context->answer.has_basis;
    if (options->algorithm.method == METHOD_SIMPLEX)
        return choose(context, has_basis ? WARM_SIMPLEX : COLD_SIMPLEX, REASON_ASKED_FOR, INFINITY);
    if (has_basis && seeks_vertex(schedule))
        return choose(context, WARM_SIMPLEX, REASON_GIVEN_BASIS,
                      FREE_WORK + GIVEN_BASIS_TURN * schedule->size);
    if (schedule->has_passed && seeks_vertex(schedule))
        return after_passing(schedule, context);
    if (options->algorithm.method == METHOD_BARRIER ||
        (schedule->was_in_barrier && !has_one_phase(options)))
        return barrier(schedule, context, is_auto(context) ? REASON_RESUMED : REASON_ASKED_FOR,
                       INFINITY);
    if (schedule->first_order_work > 0)
        return first_order(schedule, context, REASON_RESUMED);
    if (!is_auto(context) || first_order_option(options))
        return first_order(schedule, context, REASON_ASKED_FOR);
    if (!seeks_vertex(schedule) || context->answer.lp.rows * schedule->size > SMALL_MODEL)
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
                                 : schedule->phase == BARRIER ? after_barrier(schedule, context)
                                                              : after_simplex(schedule, context);
    if (choice.id != NO_PHASE)
        schedule->phase = choice.id;
    return choice;
}

struct phase_choice conflict_turn(struct schedule *schedule, const struct phase_context *context)
{
    double so_far =
        (double)(schedule->first_order_work + schedule->barrier_work + schedule->simplex_work);
    bool has_budget = context->options.conflict == EFFORT_AUTO;
    struct phase_choice choice = choose(context, CONFLICT_SEARCH, REASON_INFEASIBLE,
                                        has_budget ? FREE_CONFLICT_WORK + so_far : INFINITY);
    choice.turn.phase = SADDLE_PHASE_CONFLICT;
    choice.turn.most_factor_entries = most_factor_entries(context, context->options.conflict);
    choice.starts_anew = true;
    schedule->phase = CONFLICT_SEARCH;
    return choice;
}
