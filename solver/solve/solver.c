#include "solve/solver.h"

#include "model/start.h"
#include "solve/options.h"
#include "solve/snapshot.h"
#include "solve/turns.h"
#include "support/clock.h"
#include "support/error.h"
#include "support/numeric.h"

#include <stdlib.h>

void saddle_solver_set_threads(struct saddle_solver *solver, int threads)
{
    int64_t most = solver->given_options.threads ? solver->given_options.threads : threads;
    solver->context.threads = (int)more(1, fewer(threads, most));
    solver->context.answer.matrix.threads = solver->context.threads;
}

void saddle_solver_limit_factor_memory(struct saddle_solver *solver, int64_t bytes)
{
    solver->context.memory.most = more(bytes, 0);
}

int64_t saddle_solver_factor_memory(const struct saddle_solver *solver)
{
    return solver->context.memory.wanted + solver->head_start.bytes;
}

static bool can_start_from(const struct saddle_solver *solver, struct saddle_start start,
                           struct saddle_error *error)
{
    return has_begun(solver)
               ? saddle_fail(error, SADDLE_INVALID_OPTION, "the solve has already begun")
               : start_is_valid(&start, solver->context.answer.matrix.model, error);
}

bool saddle_solver_start_from(struct saddle_solver *solver, const double *x, const double *y,
                              struct saddle_error *error)
{
    struct answer *answer = &solver->context.answer;
    if (!can_start_from(solver, (struct saddle_start){.x = x, .y = y}, error))
        return false;
    solver->schedule.has_start = x || (y && !solver->integers);
    if (x)
        copy_vector(answer->iterate.point.x, x, answer->lp.columns);
    for (int32_t i = 0; y && i < answer->lp.rows; i++)
        answer->iterate.point.y[i] = solver->context.trace.sense * y[i];
    return true;
}

bool saddle_solver_start_from_basis(struct saddle_solver *solver, const uint8_t *column_status,
                                    const uint8_t *row_status, struct saddle_error *error)
{
    struct answer *answer = &solver->context.answer;
    struct saddle_start start = {.column_status = column_status, .row_status = row_status};
    if (!can_start_from(solver, start, error))
        return false;
    for (int32_t j = 0; j < answer->lp.columns; j++)
        answer->basis.columns[j] = column_status[j];
    for (int32_t i = 0; i < answer->lp.rows; i++)
        answer->basis.rows[i] = row_status[i];
    answer->has_basis = true;
    return true;
}

bool saddle_solver_count_from(struct saddle_solver *solver, const struct saddle_progress *last,
                              struct saddle_error *error)
{
    struct trace *trace = &solver->context.trace;
    if (has_begun(solver))
        return saddle_fail(error, SADDLE_INVALID_OPTION, "the solve has already begun");
    trace->iterations = trace->last.iteration = last->iteration;
    trace->restarts = trace->last.restart = last->restart;
    trace->last.sequence = last->sequence;
    solver->seconds = trace->last.seconds = last->seconds;
    return true;
}

/* Ends the solve at the point that the answer holds. */
static enum saddle_event end_outside_phases(struct saddle_solver *solver, enum saddle_status status)
{
    phase_conclude(&solver->context, status, NAN);
    return SADDLE_EVENT_DONE;
}

static bool begin_phase(struct saddle_solver *solver)
{
    struct saved_bytes saved = saved_for_turn(solver);
    struct phase_input input = solver->schedule.phase >= WARM_SIMPLEX
                                   ? whole_model_input(&solver->reduced, &solver->context)
                                   : reduced_model_input(&solver->reduced, &solver->context);
    if (solver->schedule.phase < WARM_SIMPLEX && !has_one_phase(&solver->context.options))
        schedule_note_presolved(&solver->schedule, &input.presolved);
    input.saved = (struct saddle_span){saved.bytes, (size_t)saved.size};
    solver->phase = PHASES[solver->schedule.phase];
    solver->phase_state =
        solver->schedule.phase == BARRIER ? head_start_take(&solver->head_start) : NULL;
    if (!solver->phase_state)
        solver->phase_state = create_phase_on_block(solver, input);
    if (has_one_phase(&solver->context.options) && solver->schedule.phase == FIRST_ORDER)
        reduced_model_release(&solver->reduced);
    return solver->phase_state != NULL;
}

static enum saddle_event step_phase(struct saddle_solver *solver)
{
    struct saddle_progress before = solver->context.trace.last;
    enum saddle_event event = solver->phase->advance(solver->phase_state);
    if (phase_is_ready(solver))
        reserve_drop_state(&solver->reserve, solver->schedule.phase);
    return event == SADDLE_EVENT_DONE ? hand_over(solver, before) : event;
}

static enum saddle_event end_presolve(struct saddle_solver *solver)
{
    struct phase_context *context = &solver->context;
    struct phase_input input = reduced_model_input(&solver->reduced, context);
    schedule_note_presolved(&solver->schedule, &input.presolved);
    solver->schedule.awaits_size = false;
    if (!seek_proof_in_bounds(&solver->reduced, &context->answer))
        return SADDLE_EVENT_FAILED;
    if (!context->answer.has_ray)
        return choose_again(solver);
    if (context->options.conflict == EFFORT_OFF)
        return end_outside_phases(solver, SADDLE_PRIMAL_INFEASIBLE);
    begin_conflict(solver);
    return SADDLE_EVENT_WORKING;
}

/* All that comes before a phase is ready. */
static enum saddle_event prepare(struct saddle_solver *solver)
{
    int32_t row, column;
    if (!has_begun(solver) && find_crossed_bounds(&solver->context.answer.lp, &row, &column))
        return end_outside_phases(solver, SADDLE_PRIMAL_INFEASIBLE);
    if (solver->schedule.awaits_size && solver->reduced.stage == REDUCTION_DONE)
        return end_presolve(solver);
    if (!solver->phase_state) {
        bool has_input = solver->reduced.stage == REDUCTION_DONE ||
                         (solver->schedule.phase >= WARM_SIMPLEX && has_begun(solver));
        bool ok = has_input ? begin_phase(solver)
                            : reduced_model_advance(&solver->reduced, &solver->context);
        return ok ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    }
    return step_phase(solver);
}

static enum saddle_event advance_phase(struct saddle_solver *solver)
{
    enum saddle_event event = SADDLE_EVENT_WORKING;
    if (limit_reached(solver) == SADDLE_IN_PROGRESS)
        event = step_phase(solver);
    /* Also straight after the last step: a checkpoint taken in between would not hold its point. */
    if (event != SADDLE_EVENT_WORKING || !phase_is_ready(solver) ||
        limit_reached(solver) == SADDLE_IN_PROGRESS)
        return event;
    return stop_at_limit(solver, limit_reached(solver));
}

/* The barrier's is long, and can be repeated unless it is for the answer's point. */
static bool can_repeat_set_up(const struct saddle_solver *solver)
{
    return solver->schedule.phase == BARRIER &&
           (saved_for_turn(solver).bytes || solver->context.turn.error == INFINITY);
}

static enum saddle_event abandon_set_up(struct saddle_solver *solver)
{
    enum saddle_event event = end_outside_phases(solver, SADDLE_TIME_LIMIT);
    return solver->context.best.standing.exists ? end_at_limit(&solver->context, SADDLE_TIME_LIMIT)
                                                : event;
}

static enum saddle_event advance(struct saddle_solver *solver)
{
    /* A solve that has something to lose gets as far as a phase that can be stopped. */
    bool is_late = solver->seconds >= solver->context.options.time_limit;
    bool too_late = is_late && !saved_for_turn(solver).bytes && !solver->has_handed_over;
    if (solver->reduced.stage == REDUCTION_DONE && !too_late)
        enlist_followers(solver);
    announce(solver, CALL_ADVANCE);
    return phase_is_ready(solver)                 ? advance_phase(solver)
           : too_late                             ? end_outside_phases(solver, SADDLE_TIME_LIMIT)
           : is_late && can_repeat_set_up(solver) ? abandon_set_up(solver)
                                                  : prepare(solver);
}

/* The barrier's analysis counts as first-order work, unless that method was asked for. */
static enum saddle_phase logged_phase(const struct phase_context *context, struct turn turn)
{
    bool is_analysis =
        turn.reason == REASON_ASKED_FOR && context->options.algorithm.method == METHOD_BARRIER;
    return is_analysis ? SADDLE_PHASE_BARRIER : turn.phase;
}

/* What tells whether an advance has made progress that a checkpoint keeps. */
struct position {
    int64_t iterations, sequence;
    int32_t phase;
    bool is_ready, is_restoring, is_on_first_step;
};

static struct position position_of(const struct saddle_solver *solver)
{
    const struct trace *trace = &solver->context.trace;
    bool is_on_first_step = solver->phase_state && solver->phase->is_on_first_step &&
                            solver->phase->is_on_first_step(solver->phase_state);
    return (struct position){trace->iterations,
                             trace->last.sequence,
                             solver->schedule.phase,
                             phase_is_ready(solver),
                             saved_for_turn(solver).bytes != NULL,
                             is_on_first_step};
}

static enum saddle_standing standing_after(struct position before, struct position now)
{
    bool has_started = now.is_ready && !before.is_ready && !before.is_restoring;
    if (has_started || now.iterations != before.iterations || now.sequence != before.sequence ||
        now.phase != before.phase)
        return SADDLE_AFTER_STEP;
    return before.is_ready || before.is_on_first_step ? SADDLE_WITHIN_STEP : SADDLE_SETTING_UP;
}

/* These two say in `logged` what the work was for. */
static enum saddle_event advance_lp(struct saddle_solver *solver, struct phase_log_entry *logged)
{
    if (solver->schedule.phase == NO_PHASE)
        begin_first_turn(solver);
    logged->phase = logged_phase(&solver->context, solver->context.turn);
    logged->reason = solver->context.turn.reason;
    struct position before = position_of(solver);
    int taken = head_start_resume(&solver->head_start, &solver->schedule, &solver->context,
                                  &solver->reduced);
    solver->context.threads -= taken;
    enum saddle_event event = advance(solver);
    solver->context.threads += taken;
    head_start_pause(&solver->head_start);
    solver->standing = standing_after(before, position_of(solver));
    return event;
}

static enum saddle_event advance_integers(struct saddle_solver *solver,
                                          struct phase_log_entry *logged)
{
    struct activity_report report =
        integer_solve_advance(solver->integers, solver->schedule.has_start, solver->seconds);
    logged->phase = report.phase;
    logged->reason = report.reason;
    solver->standing = report.standing;
    solver->search_activity = report.name ? report.name : solver->search_activity;
    return report.event;
}

enum saddle_event saddle_solver_advance(struct saddle_solver *solver, struct saddle_error *error)
{
    struct phase_context *context = &solver->context;
    if (context->answer.status != SADDLE_IN_PROGRESS)
        return SADDLE_EVENT_DONE;
    double began = now();
    int64_t iterations = context->trace.iterations;
    struct phase_log_entry logged;
    enum saddle_event event = (solver->integers ? advance_integers : advance_lp)(solver, &logged);
    logged.iterations = context->trace.iterations - iterations;
    logged.seconds = now() - began;
    solver->seconds += logged.seconds;
    if (has_begun(solver))
        phase_log_add(&context->answer.phases, logged);
    if (event == SADDLE_EVENT_FAILED)
        out_of_memory(error);
    else if (event != SADDLE_EVENT_WORKING)
        context->trace.last.seconds = solver->seconds;
    return event;
}

enum saddle_event saddle_solver_advance_for(struct saddle_solver *solver, double seconds,
                                            struct saddle_progress *points, int32_t *count,
                                            struct saddle_error *error)
{
    double until = now() + seconds;
    int32_t room = *count;
    enum saddle_event event = SADDLE_EVENT_WORKING;
    for (*count = 0; *count < room;) {
        event = saddle_solver_advance(solver, error);
        if (event != SADDLE_EVENT_WORKING && event != SADDLE_EVENT_FAILED)
            points[(*count)++] = solver->context.trace.last;
        if (event == SADDLE_EVENT_DONE || event == SADDLE_EVENT_FAILED || now() >= until)
            break;
    }
    return event;
}

const struct saddle_progress *saddle_solver_progress(const struct saddle_solver *solver)
{
    return &solver->context.trace.last;
}

const char *saddle_solver_activity(const struct saddle_solver *solver)
{
    if (solver->integers)
        return solver->search_activity;
    if (phase_is_ready(solver))
        return saddle_phase_name(solver->context.turn.phase);
    if (solver->phase_state && solver->phase->is_ordering &&
        solver->phase->is_ordering(solver->phase_state))
        return "ordering";
    bool needs_presolve = solver->context.options.algorithm.presolve &&
                          solver->reduced.stage != REDUCTION_DONE && !solver->phase_state;
    return needs_presolve ? "presolving" : "setting_up";
}

int32_t saddle_solver_phases(const struct saddle_solver *solver,
                             struct saddle_phase_summary *phases, int32_t room)
{
    const struct phase_log *log = &solver->context.answer.phases;
    int32_t count = 0;
    for (; count < log->count && count < room; count++)
        phases[count] = phase_log_summary(log, count);
    return count;
}

const struct saddle_layout *saddle_solver_layout(const struct saddle_solver *solver)
{
    return &solver->context.layout;
}

enum saddle_standing saddle_solver_standing(const struct saddle_solver *solver)
{
    return solver->standing;
}

bool saddle_solver_can_save(const struct saddle_solver *solver)
{
    return can_save(solver);
}

struct saddle_result *saddle_solver_result(struct saddle_solver *solver, struct saddle_error *error)
{
    struct phase_context *context = &solver->context;
    announce(solver, CALL_RESULT);
    if (context->answer.status == SADDLE_IN_PROGRESS) {
        if (phase_has_point(solver))
            answer_take(&context->answer, solver->phase->latest_point(solver->phase_state), false,
                        context->threads);
        answer_evaluate(&context->answer, context->threads);
    }
    return answer_result(&context->answer, &context->trace.last,
                         method_name(&context->options, last_solving_phase(context)), error);
}

void saddle_solver_free(struct saddle_solver *solver)
{
    if (!solver)
        return;
    if (solver->phase_state)
        solver->phase->free(solver->phase_state);
    head_start_free(&solver->head_start);
    integer_solve_free(solver->integers);
    reduced_model_free(&solver->reduced);
    answer_free(&solver->context.answer);
    best_point_free(&solver->context.best);
    snapshot_destroy(solver->spare_snapshot);
    reserve_free(&solver->reserve);
    free(solver);
}

const char *saddle_version(void)
{
    return SADDLE_VERSION;
}
