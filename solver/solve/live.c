/* struct saddle_live: a model that is changed and solved again.
 *
 * A solve begins with pivots from the last basis (live/live_basis.h), which need no set-up. Their
 * budget is about what the last solve from nothing has cost. If they are far from done when most of
 * that is spent, or rounding defeats them, an ordinary solve takes over, in which all the phases
 * compete. The first solve is such a one too. Its vertex is kept as a start, and becomes a live
 * basis only if another solve follows.
 *
 * With integers every solve is a search of its own, which starts from the last incumbent. */
#include "live/live_basis.h"
#include "model/change.h"
#include "model/model.h"
#include "model/start.h"
#include "simplex/pace.h"
#include "solve/options.h"
#include "solve/solver.h"
#include "support/clock.h"
#include "support/error.h"
#include "verdict/guard.h"

#include <stdlib.h>

/* The pivots give way if their forecast is the first number of budgets. An early forecast means
 * little, so it is heeded only after the second, and again whenever the work has grown by the
 * third.
 */
#define HOPELESS_FORECAST 2
#define FIRST_TRIAL 0.6
#define TRIAL_GROWTH 1.1
/* Less work than this is not worth the set-up of another phase. */
#define LEAST_BUDGET 2e7

struct saddle_live {
    struct saddle_model *model;
    struct saddle_options given_options, options;

    /* What the next solve goes on from: one of these two, or neither. */
    struct live_basis *basis;
    struct saddle_start *start;
    struct origins origins; /* since that last fitted the model */
    bool matrix_has_changed;
    struct feasibility kept;
    double cold_passes; /* the work of the last solve from nothing, in passes over its model */

    /* The solve that is under way has the pivots, an ordinary solver, or neither. */
    struct pivots {
        bool are_running;
        struct answer answer;
        enum reason reason;
        int64_t iterations;
        double seconds, next_trial;
    } pivots;
    struct saddle_solver *solver;
    bool solver_is_cold;
};

static void end_solve(struct saddle_live *live)
{
    answer_free(&live->pivots.answer);
    live->pivots = (struct pivots){0};
    saddle_solver_free(live->solver);
    live->solver = NULL;
}

/* The start, which may be NULL, is for the model as it now is. */
static bool keep_start(struct saddle_live *live, const struct saddle_start *start)
{
    struct saddle_start *copy = start ? start_carried(start, live->model, NULL) : NULL;
    bool ok = (copy || !start) && origins_reset(&live->origins, live->model);
    live_basis_free(live->basis);
    saddle_start_free(live->start);
    saddle_start_free(ok ? NULL : copy);
    live->basis = NULL;
    live->start = ok ? copy : NULL;
    live->matrix_has_changed = false;
    return ok;
}

void saddle_live_free(struct saddle_live *live)
{
    if (!live)
        return;
    end_solve(live);
    live_basis_free(live->basis);
    saddle_start_free(live->start);
    origins_free(&live->origins);
    saddle_model_free(live->model);
    free(live);
}

struct saddle_live *saddle_live_create(const struct saddle_model *model,
                                       const struct saddle_options *options,
                                       struct saddle_error *error)
{
    struct saddle_live *live = calloc(1, sizeof *live);
    if (!live || !(live->model = saddle_model_copy(model, error)) || !keep_start(live, NULL))
        out_of_memory(error);
    else if (saddle_live_set_options(live, options, error))
        return live;
    saddle_live_free(live);
    return NULL;
}

const struct saddle_model *saddle_live_model(const struct saddle_live *live)
{
    return live->model;
}

bool saddle_live_set_options(struct saddle_live *live, const struct saddle_options *options,
                             struct saddle_error *error)
{
    struct saddle_options given = options ? *options : (struct saddle_options){0};
    if (given.ranks > 1)
        return saddle_fail(error, SADDLE_INVALID_OPTION,
                           "a live model is solved in one process, and so needs ranks=1");
    if (!saddle_options_check(&given, error))
        return false;
    end_solve(live);
    live->given_options = given;
    live->options = options_resolved(&given);
    return true;
}

bool saddle_live_start_from(struct saddle_live *live, const struct saddle_start *start,
                            struct saddle_error *error)
{
    if (start && !start_is_valid(start, live->model, error))
        return false;
    end_solve(live);
    live->kept = (struct feasibility){0};
    return keep_start(live, start) || out_of_memory(error);
}

bool saddle_live_change(struct saddle_live *live, const struct saddle_change *change,
                        struct saddle_error *error)
{
    enum saddle_change_kind kind = change->kind;
    end_solve(live);
    if (!model_change(live->model, change, &live->origins, error))
        return false;
    if (change->count == 0)
        return true;
    bool widens =
        kind == SADDLE_SET_COSTS || kind == SADDLE_ADD_COLUMNS || kind == SADDLE_DELETE_ROWS;
    live->matrix_has_changed |= changes_matrix(kind);
    live->kept.primal &= widens;
    live->kept.dual &= !widens && kind != SADDLE_SET_COEFFICIENTS;
    return true;
}

bool saddle_live_set_objective(struct saddle_live *live, bool maximize, double offset,
                               struct saddle_error *error)
{
    if (!isfinite(offset))
        return saddle_fail(error, SADDLE_INVALID_MODEL, "the objective's offset is not finite");
    end_solve(live);
    live->kept.dual &= maximize == live->model->maximize;
    live->model->maximize = maximize;
    live->model->offset = offset;
    return true;
}

/* Brings the basis, or the start, up to date with the model's lines. */
static bool follow_model(struct saddle_live *live)
{
    bool ok = true;
    if (live->matrix_has_changed && live->basis) {
        ok = (live->basis = live_basis_reshape(live->basis, live->model, &live->origins)) != NULL;
    } else if (live->matrix_has_changed && live->start) {
        struct saddle_start *carried = start_carried(live->start, live->model, &live->origins);
        saddle_start_free(live->start);
        ok = (live->start = carried) != NULL;
    }
    ok = ok && (!live->matrix_has_changed || origins_reset(&live->origins, live->model));
    live->matrix_has_changed = !ok;
    return ok;
}

static double pass_over(const struct saddle_model *model)
{
    return work_of_pass(
        (struct lp_size){model->rows, model->columns, (double)model_nonzeros(model)});
}

/* It counts on from any pivots that have come before. */
static bool begin_solver(struct saddle_live *live, struct saddle_start start)
{
    struct saddle_error no_memory;
    struct pivots pivots = live->pivots;
    struct saddle_solver *solver =
        saddle_solver_create(live->model, &live->given_options, &no_memory);
    if (!solver)
        return false;
    saddle_solver_start_from(solver, start.x, start.y, &no_memory);
    if (start.column_status)
        saddle_solver_start_from_basis(solver, start.column_status, start.row_status, &no_memory);
    if (pivots.are_running) {
        struct saddle_progress last = {.iteration = pivots.iterations, .seconds = pivots.seconds};
        saddle_solver_count_from(solver, &last, &no_memory);
        phase_log_add(&solver->context.answer.phases,
                      (struct phase_log_entry){SADDLE_PHASE_SIMPLEX, pivots.reason, last.iteration,
                                               last.seconds});
    }
    end_solve(live);
    live->solver = solver;
    live->solver_is_cold = !start.column_status && !start.x;
    return true;
}

static bool keep_outcome(struct saddle_live *live, const struct saddle_result *result)
{
    const struct schedule *schedule = &live->solver->schedule;
    double passes =
        (work_so_far(schedule) + (double)live->solver->context.turn.work) / pass_over(live->model);
    if (result->status == SADDLE_OPTIMAL && !result->has_integers)
        live->cold_passes = live->solver_is_cold ? passes : larger(passes, live->cold_passes);
    live->kept = (struct feasibility){result->vertex, result->vertex};
    struct saddle_start start = saddle_result_start(result);
    /* A proof leaves no point worth starting from, so the earlier start stays. */
    bool has_point = result->has_integers
                         ? result->feasible
                         : result->status == SADDLE_OPTIMAL || is_limit(result->status);
    return !has_point || keep_start(live, &start);
}

static enum saddle_event advance_solver(struct saddle_live *live, double until,
                                        struct saddle_result **result, struct saddle_error *error)
{
    enum saddle_event event;
    do
        event = saddle_solver_advance(live->solver, error);
    while (event != SADDLE_EVENT_DONE && event != SADDLE_EVENT_FAILED && now() < until);
    if (event != SADDLE_EVENT_DONE)
        return event == SADDLE_EVENT_FAILED ? event : SADDLE_EVENT_WORKING;
    *result = saddle_solver_result(live->solver, error);
    return *result && keep_outcome(live, *result) ? SADDLE_EVENT_DONE : SADDLE_EVENT_FAILED;
}

static double budget_of_pivots(const struct saddle_live *live)
{
    struct outlook outlook = {
        .size = {live->model->rows, live->model->columns, (double)model_nonzeros(live->model)}};
    if (live->options.algorithm.method == METHOD_SIMPLEX)
        return INFINITY;
    return LEAST_BUDGET + forecast_from_basis(outlook).work +
           live->cold_passes * pass_over(live->model);
}

static bool begin_pivots(struct saddle_live *live)
{
    struct pivots *pivots = &live->pivots;
    if (!live->basis) {
        live->basis =
            live_basis_create(live->model, live->start->column_status, live->start->row_status);
        saddle_start_free(live->start);
        live->start = NULL;
    }
    if (!live->basis || !answer_create(&pivots->answer, live->model))
        return false;
    pivots->are_running = true;
    pivots->reason = live->kept.primal ? REASON_STILL_FEASIBLE : REASON_KEPT_BASIS;
    pivots->next_trial = FIRST_TRIAL * budget_of_pivots(live);
    int32_t row, column;
    if (find_crossed_bounds(&pivots->answer.lp, &row, &column))
        pivots->answer.status = SADDLE_PRIMAL_INFEASIBLE;
    else
        live_basis_restart(live->basis, &pivots->answer.lp, live->kept);
    live->kept = (struct feasibility){0};
    return true;
}

static bool begin_solve(struct saddle_live *live)
{
    int method = live->options.algorithm.method;
    bool may_pivot = method == METHOD_SIMPLEX ||
                     (method == METHOD_AUTO && live->options.crossover != EFFORT_OFF);
    may_pivot &= !is_searched(live->model, &live->options);
    if (!follow_model(live))
        return false;
    if (may_pivot && (live->basis || (live->start && live->start->column_status)))
        return begin_pivots(live);
    return begin_solver(live, (struct saddle_start){.x = live->start ? live->start->x : NULL,
                                                    .y = live->start ? live->start->y : NULL});
}

/* SADDLE_NUMERICAL_ERROR stands for all that an ordinary solve should look at again. */
static enum saddle_status judge(struct saddle_live *live, enum stages_report report)
{
    struct finish finish = {&live->basis->stages, &live->basis->readout, &live->pivots.answer, 1};
    bool is_feasible = true;
    enum saddle_status status = report == STAGES_WORKING   ? SADDLE_IN_PROGRESS
                                : report == STAGES_OPTIMAL ? test_vertex(finish, false)
                                : report == STAGES_ROW_RAY ? test_ray(finish, ROW_RAY, &is_feasible)
                                : report == STAGES_COLUMN_RAY
                                    ? test_ray(finish, COLUMN_RAY, &is_feasible)
                                    : SADDLE_NUMERICAL_ERROR;
    finish.answer->has_ray = status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
    return is_feasible || status == SADDLE_IN_PROGRESS ? status : SADDLE_NUMERICAL_ERROR;
}

static bool is_over_budget(struct saddle_live *live)
{
    const struct stages *stages = &live->basis->stages;
    double work = (double)stages->tableau.numbers.work;
    if (work < live->pivots.next_trial)
        return false;
    live->pivots.next_trial = TRIAL_GROWTH * work;
    return forecast_of_stages(stages, OWN_BASIS).work > HOPELESS_FORECAST * budget_of_pivots(live);
}

static enum saddle_status limit_of_pivots(const struct saddle_live *live, double seconds)
{
    const struct stages *stages = &live->basis->stages;
    if (stages->factor != FACTOR_IS_READY || stages->pricing.infeasibilities == 0)
        return SADDLE_IN_PROGRESS;
    if (stages->numbers.iterations >= live->options.iteration_limit)
        return SADDLE_ITERATION_LIMIT;
    return seconds >= live->options.time_limit ? SADDLE_TIME_LIMIT : SADDLE_IN_PROGRESS;
}

static struct saddle_result *result_of_pivots(struct saddle_live *live, struct saddle_error *error)
{
    struct answer *answer = &live->pivots.answer;
    struct live_basis *basis = live->basis;
    struct saddle_progress last = {.iteration = live->pivots.iterations,
                                   .seconds = live->pivots.seconds};
    if (is_limit(answer->status))
        answer_take(answer, read_point(&basis->readout, &basis->stages.tableau), false, 1);
    answer_conclude(answer, answer->status, 1);
    /* A ray that is a row of a tableau is minimal; see simplex/conflict.h. */
    answer->conflict = live->options.conflict == EFFORT_OFF ? NO_CONFLICT : CONFLICT_MINIMAL;
    phase_log_add(&answer->phases,
                  (struct phase_log_entry){SADDLE_PHASE_SIMPLEX, live->pivots.reason,
                                           last.iteration, last.seconds});
    live->kept = (struct feasibility){answer->is_exact || answer->unbounded, answer->is_exact};
    return answer_result(answer, &last, "simplex", error);
}

/* If a solve from nothing is known to be cheaper, the basis has had its chance. */
static bool give_way(struct saddle_live *live)
{
    struct saddle_start start = {0};
    if (live->pivots.answer.status != SADDLE_NUMERICAL_ERROR && live->cold_passes == 0) {
        start.column_status = live_basis_statuses(live->basis);
        start.row_status = start.column_status + live->model->columns;
    }
    return begin_solver(live, start);
}

static enum saddle_event advance_pivots(struct saddle_live *live, double began, double until,
                                        struct saddle_result **result, struct saddle_error *error)
{
    struct pivots *pivots = &live->pivots;
    enum saddle_status *status = &pivots->answer.status;
    double before = pivots->seconds, time = now();
    bool gives_way = false;
    while (*status == SADDLE_IN_PROGRESS && !(gives_way = is_over_budget(live))) {
        *status = limit_of_pivots(live, before + time - began);
        if (*status == SADDLE_IN_PROGRESS)
            *status = judge(live, stages_advance(&live->basis->stages));
        pivots->iterations = live->basis->stages.numbers.iterations;
        if ((time = now()) >= until)
            break;
    }
    pivots->seconds = before + time - began;
    if (gives_way || *status == SADDLE_NUMERICAL_ERROR)
        return give_way(live) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    if (*status == SADDLE_IN_PROGRESS)
        return SADDLE_EVENT_WORKING;
    *result = result_of_pivots(live, error);
    return *result ? SADDLE_EVENT_DONE : SADDLE_EVENT_FAILED;
}

enum saddle_event saddle_live_advance_for(struct saddle_live *live, double seconds,
                                          struct saddle_result **result, struct saddle_error *error)
{
    double began = now();
    bool is_under_way = live->solver || live->pivots.are_running;
    enum saddle_event event =
        is_under_way || begin_solve(live) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    *result = NULL;
    if (event == SADDLE_EVENT_WORKING && !live->solver)
        event = advance_pivots(live, began, began + seconds, result, error);
    if (event == SADDLE_EVENT_WORKING && live->solver)
        event = advance_solver(live, began + seconds, result, error);
    if (event != SADDLE_EVENT_WORKING)
        end_solve(live);
    if (event == SADDLE_EVENT_FAILED) {
        saddle_result_free(*result);
        *result = NULL;
        keep_start(live, NULL);
        out_of_memory(error);
    }
    return event;
}

struct saddle_result *saddle_live_solve(struct saddle_live *live, struct saddle_error *error)
{
    struct saddle_result *result;
    saddle_live_advance_for(live, INFINITY, &result, error);
    return result;
}
