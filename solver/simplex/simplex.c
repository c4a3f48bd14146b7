#include "simplex/simplex.h"

#include "simplex/block_start.h"
#include "simplex/far_bounds.h"
#include "simplex/finish.h"
#include "simplex/memory.h"
#include "simplex/pace.h"
#include "simplex/replay.h"
#include "verdict/guard.h"
#include "verdict/vertex.h"

#include <stdlib.h>

/* An optimal basis is always taken on to this tolerance. */
#define USUAL_TOLERANCE 2e-9
#define ROUNDING_OF_COSTS 1e-14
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
    struct block_start blocks;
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
    block_start_free(&self->blocks);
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
    bool ok = standard_form_create(&self->form, &input->presolved, input->units, context->threads);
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
    if (!stages_create(stages, &self->form, self->form.lp.rows))
        return SADDLE_EVENT_FAILED;
    replay_create(&self->replay, &self->pool, stages);
    if (self->pool.failed)
        return SADDLE_EVENT_FAILED;
    limit_factors(&stages->tableau.lu, self->context);
    self->set_up = STARTED;
    if (self->saved.size > 0 && replay_restore(&self->replay, stages, self->saved))
        return block_start_find(&self->blocks, stages) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    if (self->start == FROM_BASIS)
        stages_start_from_basis(stages, answer->basis.columns);
    else if (self->start == FROM_LOGICALS)
        stages_start_from_logicals(stages);
    else if (!stages_start_from_point(stages, self->readout.iterate.point))
        return SADDLE_EVENT_FAILED;
    if (!block_start_find(&self->blocks, stages))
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

static struct finish finish_of(struct simplex *self)
{
    return (struct finish){&self->stages, &self->readout, &self->context->answer,
                           self->context->threads};
}

static enum saddle_event go_on_tighter(struct simplex *self)
{
    tighten(&self->stages);
    return SADDLE_EVENT_WORKING;
}

/* On the user's model. A point that is not exact may still pass the criterion. */
static enum saddle_event take_vertex(struct simplex *self, bool is_stuck)
{
    struct phase_context *context = self->context;
    enum saddle_status status = test_vertex(finish_of(self), is_stuck);
    if (status == SADDLE_NUMERICAL_ERROR &&
        answer_is_optimal(&context->answer, context->options.criterion, context->options.tolerance,
                          context->threads))
        status = SADDLE_OPTIMAL;
    return status == SADDLE_IN_PROGRESS ? SADDLE_EVENT_WORKING : conclude(self, status);
}

/* Presolve moves costs between columns, and so gives them all the rounding of the largest. Pivots
 * could chase that for ever, where the user's model has exact ties. */
static bool may_gain_by_tightening(const struct tableau *t)
{
    double noise = ROUNDING_OF_COSTS * largest_magnitude(t->form->cost, t->form->lp.columns);
    return t->numbers.tolerance > TIGHT_TOLERANCE &&
           largest_tolerated(t) > larger(TIGHTENING * TIGHT_TOLERANCE, noise);
}

static enum saddle_event take_basis(struct simplex *self, bool is_stuck)
{
    struct tableau *t = &self->stages.tableau;
    if (self->start == FROM_BASIS)
        return take_vertex(self, is_stuck);
    if (t->numbers.tolerance > USUAL_TOLERANCE)
        return go_on_tighter(self);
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
    answer->has_basis = !may_gain_by_tightening(t);
    return answer->has_basis ? conclude(self, SADDLE_IN_PROGRESS) : go_on_tighter(self);
}

static enum saddle_event take_ray(struct simplex *self, enum ray_kind kind)
{
    bool is_feasible = true;
    enum saddle_status status = test_ray(finish_of(self), kind, &is_feasible);
    if (status == SADDLE_IN_PROGRESS)
        return SADDLE_EVENT_WORKING;
    /* Postsolve's rounding may have spoilt the proof that there is no feasible point, which the
     * user's model will give. */
    return is_feasible || self->start == FROM_BASIS ? conclude(self, status)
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
        return take_ray(self, ROW_RAY);
    case STAGES_COLUMN_RAY:
        return take_ray(self, COLUMN_RAY);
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

/* Nothing is factored, so the replay needs no copy until it is saved. */
static enum saddle_event take_block(struct simplex *self)
{
    if (restart_is_due(self)) {
        take_latest_point(self);
        return trace_restart(self);
    }
    bool ok = block_start_advance(&self->blocks, &self->stages, self->context->threads);
    replay_count(&self->replay, &self->stages, self->context);
    self->replay.is_current = false;
    if (!has_blocks_left(&self->blocks))
        replay_keep(&self->replay, &self->stages);
    return ok ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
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

static struct forecast forecast_now(const struct simplex *self)
{
    return has_blocks_left(&self->blocks) || blocks_done(&self->stages.numbers) > 0
               ? forecast_of_blocks(&self->stages, self->blocks.finest)
               : forecast_of_stages(&self->stages, self->start == FROM_LOGICALS ? LOGICALS
                                                   : self->start == FROM_BASIS  ? GIVEN_BASIS
                                                                                : OWN_BASIS);
}

static bool is_beaten(const struct simplex *self)
{
    const struct stages *stages = &self->stages;
    const struct turn *turn = &self->context->turn;
    return stages->factor == FACTOR_IS_DUE && turn->work > 0 && turn->rival < INFINITY &&
           stages->numbers.iterations - stages->numbers.paced_from.iterations >=
               PIVOTS_FOR_FORECAST &&
           forecast_now(self).work > turn->rival;
}

/* A point between pivots is no start for another phase, so it is not read out. The next turn
 * begins with a factorization, so that it has no pivots to repeat. */
static enum saddle_event give_way(struct simplex *self)
{
    struct stages *stages = &self->stages;
    if (!has_blocks_left(&self->blocks) &&
        stages->numbers.iterations > self->replay.numbers.stages.iterations) {
        stages->factor = FACTOR_IS_DUE;
        replay_keep(&self->replay, stages);
    }
    self->context->turn.forecast = forecast_now(self);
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
    replay_count(&self->replay, &self->stages, context);
    while (event == SADDLE_EVENT_WORKING && context->turn.phase == phase &&
           context->memory.wanted == memory && self->stages.tableau.numbers.work < until &&
           (was_replaying ? is_replaying(&self->replay, &self->stages)
                          : context->trace.iterations < context->options.iteration_limit ||
                                is_only_checking(self))) {
        if (!was_replaying && (turn_is_over(&context->turn) || is_beaten(self)))
            return give_way(self);
        event = has_blocks_left(&self->blocks) ? take_block(self) : take_step(self);
        ask_for_memory(context, &self->stages.tableau);
    }
    return event;
}

static enum saddle_event advance(void *state)
{
    struct simplex *self = state;
    self->form.threads = self->context->threads;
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
    struct simplex *self = state;
    if (has_blocks_left(&self->blocks))
        replay_keep(&self->replay, &self->stages);
    replay_save(&self->replay, archive);
}

#define SIMPLEX_PHASE(create, first_forecast)                                                      \
    {create,  advance,        is_ready,                                                            \
     stop,    latest_point,   save,                                                                \
     destroy, first_forecast, .is_only_checking = is_only_checking}

const struct phase crossover_phase = SIMPLEX_PHASE(create_from_point, forecast_from_point);
const struct phase cold_simplex_phase = SIMPLEX_PHASE(create_from_logicals, forecast_from_logicals);
const struct phase warm_simplex_phase = SIMPLEX_PHASE(create_from_basis, forecast_from_basis);
