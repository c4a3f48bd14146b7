#include "solve/turns.h"

#include "solve/options.h"
#include "verdict/guard.h"

static void take_reserved_point(struct saddle_solver *solver)
{
    struct answer *answer = &solver->context.answer;
    point_copy(&answer->lp, answer->iterate.point, solver->reserve.point, solver->context.threads);
    answer->has_basis = false;
}

static void begin_turn(struct saddle_solver *solver, struct phase_choice choice)
{
    struct reserve *reserve = &solver->reserve;
    solver->context.turn = choice.turn;
    for (enum phase_id id = 0; id < NO_PHASE; id++)
        if (id == choice.id ? choice.starts_anew : !may_go_on(&solver->schedule, id))
            reserve_drop_state(reserve, id);
    if (choice.id == FIRST_ORDER && reserve->has_point) {
        take_reserved_point(solver);
        reserve->has_point = solver->schedule.has_passed;
    }
}

bool begin_first_turn(struct saddle_solver *solver)
{
    struct phase_choice choice = next_phase(&solver->schedule, &solver->context);
    begin_turn(solver, choice);
    return choice.id == FIRST_ORDER || solver->reserve.has_point ||
           reserve_point(&solver->reserve, &solver->context.answer);
}

/* Puts the reserved point in the place of the last phase's, in the answer and in the trace. */
static void fall_back(struct saddle_solver *solver, enum saddle_status status)
{
    struct phase_context *context = &solver->context;
    take_reserved_point(solver);
    answer_evaluate(&context->answer, context->threads);
    context->trace.last.sequence--;
    phase_conclude(context, status, NAN);
    if (solver->schedule.reserve_phase >= 0)
        context->trace.last.phase = solver->schedule.reserve_phase;
}

static enum saddle_event end_without_vertex(struct saddle_solver *solver)
{
    struct phase_context *context = &solver->context;
    struct answer *answer = &context->answer;
    const struct schedule *schedule = &solver->schedule;
    if (schedule->phase == BARRIER)
        answer->shortfall = schedule->has_passed ? NO_SHORTFALL : SHORT_OF_PROGRESS;
    else if (schedule->phase != FIRST_ORDER || schedule->failures > 0)
        answer->shortfall = context->turn.lacks_memory             ? SHORT_OF_MEMORY
                            : answer->status == SADDLE_IN_PROGRESS ? SHORT_OF_BUDGET
                                                                   : SHORT_OF_ACCURACY;
    if (answer->status == SADDLE_OPTIMAL)
        return SADDLE_EVENT_DONE;
    if (schedule->has_passed) {
        fall_back(solver, SADDLE_OPTIMAL);
    } else if (schedule->has_overflowed && schedule->phase != FIRST_ORDER) {
        answer->shortfall = NO_SHORTFALL;
        fall_back(solver, SADDLE_NUMERICAL_ERROR);
    }
    /* Only a want of memory ends a turn that has no budget. */
    return answer->status == SADDLE_IN_PROGRESS ? SADDLE_EVENT_FAILED : SADDLE_EVENT_DONE;
}

static bool has_proof(const struct answer *answer)
{
    return answer->is_vertex || answer->status == SADDLE_PRIMAL_INFEASIBLE ||
           answer->status == SADDLE_DUAL_INFEASIBLE;
}

static bool suspend(struct saddle_solver *solver, enum phase_id id)
{
    bool ok = !may_go_on(&solver->schedule, id) ||
              reserve_state(&solver->reserve, id, solver->phase_state);
    solver->phase->free(solver->phase_state);
    solver->phase_state = NULL;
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
    return SADDLE_EVENT_WORKING;
}

enum saddle_event hand_over(struct saddle_solver *solver, struct saddle_progress before)
{
    struct schedule *schedule = &solver->schedule;
    struct answer *answer = &solver->context.answer;
    enum phase_id ended = schedule->phase;
    if (seeks_conflict(solver)) {
        schedule_reopen(schedule, &solver->context);
        solver->phase->free(solver->phase_state);
        solver->phase_state = NULL;
        begin_conflict(solver);
        return go_on_from(solver, before);
    }
    if (has_one_phase(&solver->context.options) || has_proof(answer))
        return SADDLE_EVENT_DONE;
    struct turn turn = solver->context.turn;
    bool has_point = ended == FIRST_ORDER || barrier_has_run(schedule, &turn);
    double reserved_error = solver->reserve.has_point ? schedule->latest_error : INFINITY;
    schedule_end_turn(schedule, &solver->context);
    if (answer->status == SADDLE_OPTIMAL && has_point)
        schedule->reserve_phase = turn.phase;
    struct phase_choice choice = next_phase(schedule, &solver->context);
    if (choice.id == NO_PHASE)
        return end_without_vertex(solver);
    bool is_best =
        has_point && (answer->status == SADDLE_OPTIMAL ||
                      (!schedule->has_passed && schedule->latest_error <= reserved_error));
    answer->status = SADDLE_IN_PROGRESS;
    if ((choice.id != ended || choice.starts_anew) &&
        !(suspend(solver, ended) && (!is_best || reserve_point(&solver->reserve, answer))))
        return SADDLE_EVENT_FAILED;
    if (is_best && choice.id != ended)
        schedule->reserve_phase = turn.phase;
    solver->has_handed_over = true;
    begin_turn(solver, choice);
    return go_on_from(solver, before);
}

/* Before the first iteration, the better point is the one that the solve was given. */
static void end_at_better_point(struct saddle_solver *solver, enum saddle_status limit)
{
    struct phase_context *context = &solver->context;
    struct answer *answer = &context->answer;
    double own_error = error_of_answer(context);
    take_reserved_point(solver);
    answer_evaluate(answer, context->threads);
    answer->has_moved = false;
    if (answer_is_optimal(answer, context->options.criterion, context->options.tolerance,
                          context->threads)) {
        answer->shortfall = SHORT_OF_BUDGET;
        fall_back(solver, context->options.crossover == EFFORT_AUTO ? SADDLE_OPTIMAL : limit);
    } else if (context->trace.iterations == 0 || error_of_answer(context) < own_error) {
        fall_back(solver, limit);
    } else {
        context->trace.last.sequence--;
        solver->phase->stop(solver->phase_state, limit);
    }
}

enum saddle_event stop_at_limit(struct saddle_solver *solver, enum saddle_status limit)
{
    const struct schedule *schedule = &solver->schedule;
    struct answer *answer = &solver->context.answer;
    solver->phase->stop(solver->phase_state, limit);
    if (answer->status == SADDLE_OPTIMAL || has_proof(answer))
        return SADDLE_EVENT_DONE;
    if (schedule->has_passed) {
        answer->shortfall = SHORT_OF_BUDGET;
        fall_back(solver, schedule->goal.crossover == EFFORT_ON ? limit : SADDLE_OPTIMAL);
    } else if (schedule->phase != FIRST_ORDER && solver->reserve.has_point) {
        end_at_better_point(solver, limit);
    }
    return SADDLE_EVENT_DONE;
}
