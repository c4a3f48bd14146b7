#include "solve/turns.h"

#include "solve/options.h"
#include "verdict/guard.h"

#define LARGE_EVALUATION 7e7
/* A vertex with a larger error is an erratic start for the methods without a basis. */
#define CLOSE_VERTEX 1e-3

static void begin_turn(struct saddle_solver *solver, struct phase_choice choice)
{
    struct phase_context *context = &solver->context;
    context->turn = choice.turn;
    for (enum phase_id id = 0; id < NO_PHASE; id++)
        if (id == choice.id ? choice.starts_anew : !may_go_on(&solver->schedule, id))
            reserve_drop_state(&solver->reserve, id);
    if (choice.id != FIRST_ORDER || solver->phase_state || solver->schedule.awaits_size)
        return;
    /* Early pivots leave a worse start than none, whatever its error. */
    bool is_of_basis = context->best.standing.phase == SADDLE_PHASE_SIMPLEX ||
                       (context->best.standing.phase == GIVEN_AT_START &&
                        solver->schedule.contenders[WARM_SIMPLEX].has_begun);
    if (is_of_basis && !solver->schedule.has_start &&
        !solver->schedule.contenders[CROSSOVER].has_begun)
        point_fill(&context->answer.lp, context->answer.iterate.point, 0, context->threads);
    else
        best_point_take(&context->best, &context->answer, context->threads);
}

/* A restored schedule may have no phase left that can go on. Then all begin anew. */
static void open_contest(struct saddle_solver *solver)
{
    struct schedule *schedule = &solver->schedule;
    struct phase_choice choice = next_phase(schedule, &solver->context);
    if (choice.id == NO_PHASE) {
        reserve_free(&solver->reserve);
        *schedule = schedule_create(&solver->context);
        schedule->has_start = true;
        choice = next_phase(schedule, &solver->context);
    }
    begin_turn(solver, choice);
}

void begin_first_turn(struct saddle_solver *solver)
{
    struct phase_context *context = &solver->context;
    /* The origin is not offered. Its gap is 0 for want of multipliers, which would flatter it. */
    bool is_given = solver->schedule.has_start || context->answer.has_basis;
    if (is_given && !context->best.standing.exists) {
        answer_evaluate(&context->answer, context->threads);
        phase_offer_answer(context, GIVEN_AT_START, false);
        if (context->answer.has_basis && context->options.algorithm.method == METHOD_AUTO &&
            seeks_vertex(&solver->schedule) && error_of_answer(context) > CLOSE_VERTEX)
            solver->schedule.has_start = false;
        solver->schedule.offered_error =
            solver->schedule.has_start ? error_of_answer(context) : INFINITY;
    }
    open_contest(solver);
}

/* On a large model the barrier's first point is long in coming, so the trace shows the answer's. */
static enum saddle_event trace_before_barrier(struct saddle_solver *solver)
{
    struct phase_context *context = &solver->context;
    if (solver->schedule.phase != BARRIER || solver->phase_state ||
        context->answer.work_of_evaluation < LARGE_EVALUATION ||
        !trace_begins_epoch(&context->trace))
        return SADDLE_EVENT_WORKING;
    answer_evaluate(&context->answer, context->threads);
    phase_trace_answer(context, NAN);
    context->trace.last.phase = SADDLE_PHASE_BARRIER;
    solver->has_handed_over = true;
    return SADDLE_EVENT_RESTART;
}

enum saddle_event choose_again(struct saddle_solver *solver)
{
    solver->schedule.phase = NO_PHASE;
    open_contest(solver);
    return trace_before_barrier(solver);
}

/* Whether the best point is optimal within the tolerance. Overwrites the answer's point. */
static bool best_point_passes(struct phase_context *context)
{
    struct answer *answer = &context->answer;
    if (context->best.standing.has_passed)
        return true;
    best_point_take(&context->best, answer, context->threads);
    answer_evaluate(answer, context->threads);
    answer->has_moved = context->best.standing.phase != GIVEN_AT_START;
    if (!answer_is_optimal(answer, context->options.criterion, context->options.tolerance,
                           context->threads))
        return false;
    phase_offer_answer(context, context->best.standing.phase, true);
    return true;
}

/* Puts the best point in the place of the last phase's, in the answer and in the trace. */
static enum saddle_event end_at_best_point(struct phase_context *context, enum saddle_status status)
{
    struct saddle_progress *last = &context->trace.last;
    int32_t phase = context->best.standing.phase;
    phase = phase == GIVEN_AT_START ? (int32_t)last->phase : phase;
    best_point_take(&context->best, &context->answer, context->threads);
    answer_evaluate(&context->answer, context->threads);
    context->answer.status = status;
    last->sequence--;
    bool keeps_gap = phase == SADDLE_PHASE_FIRST_ORDER && last->phase == SADDLE_PHASE_FIRST_ORDER;
    phase_trace_answer(context, keeps_gap ? last->normalized_gap : NAN);
    last->phase = phase;
    return SADDLE_EVENT_DONE;
}

static enum shortfall shortfall_of(const struct schedule *schedule,
                                   const struct phase_context *context)
{
    if (schedule->phase == BARRIER && context->options.algorithm.method == METHOD_BARRIER)
        return schedule->has_passed ? NO_SHORTFALL : SHORT_OF_PROGRESS;
    if (schedule->phase == BARRIER && schedule->has_passed && seeks_vertex(schedule) &&
        schedule->failures == 0)
        return SHORT_OF_BUDGET;
    if (schedule->phase <= BARRIER)
        return schedule->failures > 0 ? SHORT_OF_ACCURACY : context->answer.shortfall;
    return context->turn.lacks_memory                     ? SHORT_OF_MEMORY
           : context->answer.status == SADDLE_IN_PROGRESS ? SHORT_OF_BUDGET
                                                          : SHORT_OF_ACCURACY;
}

static enum saddle_event end_without_vertex(struct saddle_solver *solver)
{
    struct phase_context *context = &solver->context;
    struct answer *answer = &context->answer;
    answer->shortfall = shortfall_of(&solver->schedule, context);
    if (answer->status == SADDLE_OPTIMAL)
        return SADDLE_EVENT_DONE;
    if (best_point_passes(context))
        return end_at_best_point(context, SADDLE_OPTIMAL);
    if (solver->schedule.has_overflowed && solver->schedule.phase >= CROSSOVER)
        answer->shortfall = NO_SHORTFALL;
    return answer->shortfall == SHORT_OF_MEMORY
               ? SADDLE_EVENT_FAILED
               : end_at_best_point(context, SADDLE_NUMERICAL_ERROR);
}

static bool has_proof(const struct answer *answer)
{
    return answer->is_exact || answer->status == SADDLE_PRIMAL_INFEASIBLE ||
           answer->status == SADDLE_DUAL_INFEASIBLE;
}

static void free_phase(struct saddle_solver *solver)
{
    solver->phase->free(solver->phase_state);
    solver->phase_state = NULL;
    solver->context.memory.wanted = 0;
}

static bool suspend(struct saddle_solver *solver, enum phase_id id)
{
    bool ok = !may_go_on(&solver->schedule, id) ||
              reserve_state(&solver->reserve, id, solver->phase_state);
    free_phase(solver);
    return ok;
}

void begin_conflict(struct saddle_solver *solver)
{
    reserve_free(&solver->reserve);
    solver->context.answer.status = SADDLE_IN_PROGRESS;
    solver->has_handed_over = true;
    begin_turn(solver, conflict_turn(&solver->schedule, &solver->context));
}

static bool seeks_conflict(const struct saddle_solver *solver)
{
    return solver->context.answer.status == SADDLE_PRIMAL_INFEASIBLE &&
           solver->context.answer.has_ray && solver->context.options.conflict != EFFORT_OFF &&
           solver->schedule.phase != CONFLICT_SEARCH;
}

/* The ended phase's last trace point is dropped, since the solve goes on. */
static enum saddle_event go_on_from(struct saddle_solver *solver, struct saddle_progress before)
{
    before.last_active_change = solver->context.trace.last.last_active_change;
    solver->context.trace.last = before;
    return trace_before_barrier(solver);
}

enum saddle_event hand_over(struct saddle_solver *solver, struct saddle_progress before)
{
    struct schedule *schedule = &solver->schedule;
    struct answer *answer = &solver->context.answer;
    enum phase_id ended = schedule->phase;
    if (seeks_conflict(solver)) {
        schedule_reopen(schedule, &solver->context);
        free_phase(solver);
        begin_conflict(solver);
        return go_on_from(solver, before);
    }
    if (has_proof(answer))
        return SADDLE_EVENT_DONE;
    if (has_one_phase(&solver->context.options))
        return answer->status == SADDLE_OPTIMAL
                   ? SADDLE_EVENT_DONE
                   : end_at_best_point(&solver->context, answer->status);
    schedule_end_turn(schedule, &solver->context);
    struct phase_choice choice = next_phase(schedule, &solver->context);
    if (choice.id == NO_PHASE) {
        /* A phase that only gives way leaves no last point to replace. */
        solver->context.trace.last.sequence = before.sequence + 1;
        return end_without_vertex(solver);
    }
    answer->status = SADDLE_IN_PROGRESS;
    if (ended >= CROSSOVER && choice.id != ended && choice.id < WARM_SIMPLEX)
        best_point_take(&solver->context.best, answer, solver->context.threads);
    if ((choice.id != ended || choice.starts_anew || !phase_is_ready(solver)) &&
        !suspend(solver, ended))
        return SADDLE_EVENT_FAILED;
    solver->has_handed_over = true;
    begin_turn(solver, choice);
    return go_on_from(solver, before);
}

enum saddle_event stop_at_limit(struct saddle_solver *solver, enum saddle_status limit)
{
    solver->phase->stop(solver->phase_state, limit);
    return has_proof(&solver->context.answer) ? SADDLE_EVENT_DONE
                                              : end_at_limit(&solver->context, limit);
}

enum saddle_event end_at_limit(struct phase_context *context, enum saddle_status limit)
{
    enum effort crossover = context->options.crossover;
    if (!best_point_passes(context))
        return end_at_best_point(context, limit);
    context->answer.shortfall = crossover == EFFORT_OFF ? NO_SHORTFALL : SHORT_OF_BUDGET;
    return end_at_best_point(context, crossover == EFFORT_ON ? limit : SADDLE_OPTIMAL);
}
