#include "simplex/simplex.h"

#include "simplex/far_bounds.h"
#include "simplex/memory.h"
#include "simplex/pace.h"
#include "simplex/readout.h"
#include "simplex/replay.h"
#include "verdict/guard.h"
#include "verdict/vertex.h"

#include <stdlib.h>

/* An optimal basis is taken on to tighter tolerances, by this factor at a time: always to the first
 * below, to the second if a ray starts from an infeasible point, and to the third if it is no
 * vertex. */
#define TIGHTENING 0.01
#define USUAL_TOLERANCE 2e-9
#define TIGHT_TOLERANCE 2e-13
#define TIGHTEST_TOLERANCE 1e-25
enum {
    WORK_PER_ADVANCE = 20000000,
    /* A restart point follows this share of the work so far, or the second number if that is less.
     * It takes a few passes over the matrix, so it waits for the third number of those, but never
     * for more work than the last. */
    RESTART_SPACING = 4,
    USUAL_WORK_BETWEEN_RESTARTS = 500000000,
    FEWEST_PASSES_BETWEEN_RESTARTS = 200,
    MOST_WORK_BETWEEN_RESTARTS = 1000000000,
    SET_UP_PASSES = 20,
    /* Factoring a basis again, on the user's model, tidies its last digits. If an evaluation takes
     * more work than this, that is done only for a basis that is not exact as it is. */
    LARGE_MODEL = 200000,
    PIVOTS_FOR_FORECAST = 200
};

enum start {
    FROM_POINT,
    FROM_LOGICALS,
    FROM_BASIS
};

struct simplex {
    struct phase_context *context;
    enum start start;
    struct saddle_span saved;
    struct standard_form form;
    struct stages stages;
    struct replay replay;
    struct readout readout;
    struct pool pool;
    enum {
        NEEDS_SCALING,
        NEEDS_START,
        STARTED
    } set_up;
};

static void destroy(void *state)
{
    struct simplex *self = state;
    stages_free(&self->stages);
    standard_form_free(&self->form);
    pool_free(&self->pool);
    free(self);
}

static void *create(struct phase_context *context, const struct phase_input *input,
                    enum start start)
{
    struct simplex *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (struct simplex){context, start, .saved = input->saved};
    bool ok = standard_form_create(&self->form, &input->presolved, input->units);
    if (ok)
        readout_create(&self->readout, &self->pool, &self->form, start == FROM_BASIS);
    if (!ok || self->pool.failed) {
        destroy(self);
        return NULL;
    }
    if (start == FROM_POINT)
        answer_give(&context->answer, standard_form_embedding(&self->form),
                    self->readout.iterate.point, context->threads);
    return self;
}

static void *create_from_point(struct phase_context *context, const struct phase_input *input)
{
    return create(context, input, FROM_POINT);
}

static void *create_from_logicals(struct phase_context *context, const struct phase_input *input)
{
    return create(context, input, FROM_LOGICALS);
}

static void *create_from_basis(struct phase_context *context, const struct phase_input *input)
{
    return create(context, input, FROM_BASIS);
}

static struct reduced_point latest_point(void *state)
{
    struct simplex *self = state;
    return read_point(&self->readout, &self->stages.tableau);
}

/* At the point that the answer holds. */
static enum saddle_event trace_restart(struct simplex *self)
{
    struct phase_context *context = self->context;
    self->replay.numbers.traced_at_work = self->replay.numbers.counted_work;
    answer_evaluate(&context->answer, context->threads);
    phase_offer_answer(context, context->turn.phase, false);
    if (!trace_begins_epoch(&context->trace))
        return SADDLE_EVENT_WORKING;
    phase_trace_answer(context, NAN);
    return SADDLE_EVENT_RESTART;
}

static void take_latest_point(struct simplex *self)
{
    answer_take(&self->context->answer, latest_point(self), false, self->context->threads);
}

static enum saddle_event start(struct simplex *self)
{
    struct stages *stages = &self->stages;
    struct answer *answer = &self->context->answer;
    if (!stages_create(stages, &self->form))
        return SADDLE_EVENT_FAILED;
    replay_create(&self->replay, &self->pool, stages);
    if (self->pool.failed)
        return SADDLE_EVENT_FAILED;
    limit_factors(&stages->tableau.lu, self->context);
    self->set_up = STARTED;
    if (self->saved.size > 0 && replay_restore(&self->replay, stages, self->saved))
        return SADDLE_EVENT_WORKING;
    if (self->start == FROM_BASIS)
        stages_start_from_basis(stages, answer->basis.columns);
    else if (self->start == FROM_LOGICALS)
        stages_start_from_logicals(stages);
    else if (!stages_start_from_point(stages, self->readout.iterate.point))
        return SADDLE_EVENT_FAILED;
    count_work(&stages->tableau, SET_UP_PASSES * standard_form_size(&self->form));
    replay_count(&self->replay, &self->stages, self->context);
    replay_keep(&self->replay, stages);
    /* A given basis is often optimal at once. Otherwise the trace shows the point that was given.
     */
    return self->start == FROM_BASIS ? SADDLE_EVENT_WORKING : trace_restart(self);
}

static enum saddle_event conclude(struct simplex *self, enum saddle_status status)
{
    struct answer *answer = &self->context->answer;
    answer->has_ray = status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
    phase_conclude(self->context, status, NAN);
    return SADDLE_EVENT_DONE;
}

static void stop(void *state, enum saddle_status status)
{
    take_latest_point(state);
    conclude(state, status);
}

static enum saddle_event tighten(struct simplex *self)
{
    stages_begin_round(&self->stages, TIGHTENING * self->stages.tableau.numbers.tolerance);
    return SADDLE_EVENT_WORKING;
}

/* The largest violation that the present tolerance lets pass. */
static double largest_tolerated(const struct tableau *t)
{
    double largest = 0;
    for (int32_t j = 0; j < t->variables; j++) {
        double violation = larger(fabs(bound_violation(t, j)), cost_violation(t, j));
        largest = violation <= t->numbers.tolerance ? larger(largest, violation) : largest;
    }
    return largest;
}

static bool is_exact(struct simplex *self, bool snaps)
{
    struct answer *answer = &self->context->answer;
    answer_take(answer, read_vertex(&self->readout, &self->stages.tableau, snaps), false,
                self->context->threads);
    answer_evaluate(answer, self->context->threads);
    answer->has_moved = true;
    return basis_is_exact(answer);
}

/* On the user's model, where the verdict alone says whether the basis is finished. If it is not,
 * the method goes on with the violations that it has let pass, for as long as there are any. */
static enum saddle_event test_vertex(struct simplex *self, bool is_stuck)
{
    struct tableau *t = &self->stages.tableau;
    struct phase_context *context = self->context;
    struct answer *answer = &context->answer;
    if (!is_stuck && stages_seek_near_vertex(&self->stages))
        return SADDLE_EVENT_WORKING;
    double left = largest_tolerated(t);
    bool can_go_on = left > TIGHTEST_TOLERANCE && self->stages.numbers.setbacks < MOST_SETBACKS;
    /* Beside far values the verdict cannot see a small violation, which may prove infeasibility. */
    bool may_hide = can_go_on && left > TIGHT_TOLERANCE && has_far_values(t);
    if (!may_hide && (is_exact(self, true) || is_exact(self, false))) {
        answer->is_exact = true;
        answer->shortfall = rests_between_bounds(t) ? SHORT_OF_NEAR_BOUNDS : NO_SHORTFALL;
        return conclude(self, SADDLE_OPTIMAL);
    }
    if (can_go_on) {
        stages_begin_round(&self->stages, smaller(TIGHTENING * t->numbers.tolerance, left / 2));
        return SADDLE_EVENT_WORKING;
    }
    answer->has_basis = false;
    bool passes = answer_is_optimal(answer, context->options.criterion, context->options.tolerance,
                                    context->threads);
    return conclude(self, passes ? SADDLE_OPTIMAL : SADDLE_NUMERICAL_ERROR);
}

static enum saddle_event take_basis(struct simplex *self, bool is_stuck)
{
    struct tableau *t = &self->stages.tableau;
    if (self->start == FROM_BASIS)
        return test_vertex(self, is_stuck);
    if (t->numbers.tolerance > USUAL_TOLERANCE)
        return tighten(self);
    struct answer *answer = &self->context->answer;
    answer_take(answer, read_vertex(&self->readout, t, true), false, self->context->threads);
    if (is_stuck || answer->work_of_evaluation < LARGE_MODEL || has_far_values(t) ||
        rests_between_bounds(t))
        return conclude(self, SADDLE_IN_PROGRESS);
    if (basis_is_own(answer, self->context->threads)) {
        answer->is_exact = true;
        answer->shortfall = NO_SHORTFALL;
        return conclude(self, SADDLE_OPTIMAL);
    }
    answer->has_basis = !(t->numbers.tolerance > TIGHT_TOLERANCE &&
                          largest_tolerated(t) > TIGHTENING * TIGHT_TOLERANCE);
    return answer->has_basis ? conclude(self, SADDLE_IN_PROGRESS) : tighten(self);
}

static enum saddle_event test_ray(struct simplex *self, enum ray_kind kind)
{
    struct stages *stages = &self->stages;
    struct answer *answer = &self->context->answer;
    count_work(&stages->tableau, SET_UP_PASSES * standard_form_size(&self->form));
    if (!proves_ray(&self->readout, &stages->tableau, kind, stages->candidate, answer)) {
        stages_pass_over_candidate(stages);
        return SADDLE_EVENT_WORKING;
    }
    take_latest_point(self);
    if (kind == ROW_RAY)
        return conclude(self, SADDLE_PRIMAL_INFEASIBLE);
    /* With shifted bounds the point may not be feasible, and then the model may have no such point.
     */
    answer_evaluate(answer, self->context->threads);
    answer->has_moved = true;
    if (answer_is_exactly_feasible(answer))
        return conclude(self, SADDLE_DUAL_INFEASIBLE);
    if (stages->tableau.numbers.tolerance > TIGHT_TOLERANCE)
        return tighten(self);
    /* Postsolve's rounding may have spoilt a proof of that, which the user's model will give. */
    return self->start == FROM_BASIS ? conclude(self, SADDLE_DUAL_INFEASIBLE)
                                     : take_basis(self, true);
}

static enum saddle_event act_on(struct simplex *self, enum stages_report report)
{
    switch (report) {
    case STAGES_WORKING:
        return SADDLE_EVENT_WORKING;
    case STAGES_OPTIMAL:
    case STAGES_STUCK:
        return take_basis(self, report == STAGES_STUCK);
    case STAGES_ROW_RAY:
        return test_ray(self, ROW_RAY);
    case STAGES_COLUMN_RAY:
        return test_ray(self, COLUMN_RAY);
    case STAGES_TOO_LARGE:
        self->context->turn.lacks_memory = true;
        stop(self, SADDLE_IN_PROGRESS);
        return SADDLE_EVENT_DONE;
    default:
        return SADDLE_EVENT_FAILED;
    }
}

static bool restart_is_due(const struct simplex *self)
{
    const struct replay_numbers *counts = &self->replay.numbers;
    int64_t spacing = fewer(counts->counted_work / RESTART_SPACING, USUAL_WORK_BETWEEN_RESTARTS);
    spacing = more(spacing, FEWEST_PASSES_BETWEEN_RESTARTS * standard_form_size(&self->form));
    return counts->counted_work - counts->traced_at_work >=
           fewer(spacing, MOST_WORK_BETWEEN_RESTARTS);
}

static enum saddle_event take_step(struct simplex *self)
{
    struct stages *stages = &self->stages;
    struct phase_context *context = self->context;
    if (stages->factor == FACTOR_IS_DUE && !self->replay.is_current) {
        replay_keep(&self->replay, stages);
        if (restart_is_due(self)) {
            take_latest_point(self);
            return trace_restart(self);
        }
    }
    self->replay.is_current = false;
    enum stages_report report = stages_advance(stages);
    replay_count(&self->replay, &self->stages, self->context);
    if (context->turn.phase == SADDLE_PHASE_CROSSOVER && !is_crossover(stages)) {
        context->turn.phase = SADDLE_PHASE_SIMPLEX;
        context->turn.reason = REASON_CLEAN_UP;
    }
    enum saddle_event event = act_on(self, report);
    replay_count(&self->replay, &self->stages, self->context);
    return event;
}

/* A basis that is optimal as it is needs no pivot. */
static bool is_only_checking(const void *state)
{
    const struct stages *stages = &((const struct simplex *)state)->stages;
    return stages->numbers.iterations == 0 && stages->numbers.stage >= STAGE_DUAL &&
           (stages->factor != FACTOR_IS_READY || stages->pricing.count == 0);
}

static bool is_beaten(const struct simplex *self)
{
    const struct stages *stages = &self->stages;
    const struct turn *turn = &self->context->turn;
    return stages->factor == FACTOR_IS_DUE && turn->work > 0 && turn->rival < INFINITY &&
           stages->numbers.iterations - stages->numbers.paced_from.iterations >=
               PIVOTS_FOR_FORECAST &&
           forecast_of_stages(stages, self->start == FROM_LOGICALS).work > turn->rival;
}

/* A point between pivots is no start for another phase, so it is not read out. */
static enum saddle_event give_way(struct simplex *self)
{
    self->context->turn.forecast = forecast_of_stages(&self->stages, self->start == FROM_LOGICALS);
    self->context->answer.has_basis = false;
    return SADDLE_EVENT_DONE;
}

static enum saddle_event run(struct simplex *self)
{
    struct phase_context *context = self->context;
    int64_t until = self->stages.tableau.numbers.work + WORK_PER_ADVANCE;
    bool was_replaying = is_replaying(&self->replay, &self->stages);
    int32_t phase = context->turn.phase;
    int64_t memory = context->memory.wanted;
    enum saddle_event event = SADDLE_EVENT_WORKING;
    while (event == SADDLE_EVENT_WORKING && context->turn.phase == phase &&
           context->memory.wanted == memory && self->stages.tableau.numbers.work < until &&
           (was_replaying ? is_replaying(&self->replay, &self->stages)
                          : context->trace.iterations < context->options.iteration_limit ||
                                is_only_checking(self))) {
        if (!was_replaying && (turn_is_over(&context->turn) || is_beaten(self)))
            return give_way(self);
        event = take_step(self);
        ask_for_memory(context, &self->stages.tableau);
    }
    return event;
}

static enum saddle_event advance(void *state)
{
    struct simplex *self = state;
    if (self->set_up == STARTED)
        return run(self);
    if (self->set_up == NEEDS_START)
        return start(self);
    self->set_up = NEEDS_START;
    self->context->memory.wanted = bytes_of_vectors(&self->form);
    return standard_form_finish(&self->form) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
}

static bool is_ready(const void *state)
{
    const struct simplex *self = state;
    return self->set_up == STARTED && !is_replaying(&self->replay, &self->stages);
}

static void save(void *state, struct archive *archive)
{
    replay_save(&((struct simplex *)state)->replay, archive);
}

#define SIMPLEX_PHASE(create, first_forecast)                                                      \
    {create,  advance,        is_ready,                                                            \
     stop,    latest_point,   save,                                                                \
     destroy, first_forecast, .is_only_checking = is_only_checking}

const struct phase crossover_phase = SIMPLEX_PHASE(create_from_point, forecast_from_point);
const struct phase cold_simplex_phase = SIMPLEX_PHASE(create_from_logicals, forecast_from_logicals);
const struct phase warm_simplex_phase = SIMPLEX_PHASE(create_from_basis, forecast_from_basis);
