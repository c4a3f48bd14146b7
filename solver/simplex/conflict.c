#include "simplex/conflict.h"

#include "model/submodel.h"
#include "simplex/memory.h"
#include "simplex/replay.h"
#include "verdict/conflict.h"
#include "verdict/ray.h"

#include <stdlib.h>

/* A submodel that is feasible within the tolerance is taken on to tighter ones. */
#define TIGHTENING 0.01
#define TIGHTEST_TOLERANCE 2e-17
enum {
    WORK_PER_ADVANCE = 20000000
};

struct conflict {
    struct phase_context *context;
    struct saddle_span saved;
    struct saddle_conflict members; /* of the ray that it starts from */
    struct saddle_model *submodel;
    struct standard_form form;
    struct stages stages;
    struct replay replay;
    double *scaled, *trial; /* a ray by the submodel's rows, and by the model's */
    struct pool pool;
    bool has_started;
};

static void destroy(void *state)
{
    struct conflict *self = state;
    stages_free(&self->stages);
    standard_form_free(&self->form);
    saddle_model_free(self->submodel);
    pool_free(&self->pool);
    free(self);
}

static void *create(struct phase_context *context, const struct phase_input *input)
{
    struct conflict *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    const struct saddle_model *model = context->answer.matrix.model;
    struct saddle_error no_memory;
    *self = (struct conflict){context, .saved = input->saved};
    self->members = conflict_of_ray(&self->pool, model, context->answer.rays.y);
    self->scaled = NEW_ARRAY(&self->pool, double, self->members.row_count);
    self->trial = NEW_ARRAY(&self->pool, double, model->rows);
    if (!self->pool.failed &&
        (self->submodel = submodel_of(model, &self->members, false, &no_memory)))
        return self;
    destroy(self);
    return NULL;
}

static bool start(struct conflict *self)
{
    struct stages *stages = &self->stages;
    if (!standard_form_of_model(&self->form, self->submodel) ||
        !stages_create(stages, &self->form, self->form.lp.rows))
        return false;
    replay_create(&self->replay, &self->pool, stages);
    if (self->pool.failed)
        return false;
    limit_factors(&stages->tableau.lu, self->context);
    self->has_started = true;
    if (self->saved.size > 0 && replay_restore(&self->replay, stages, self->saved))
        return true;
    for (int32_t i = 0; i < self->members.row_count; i++)
        self->scaled[i] = self->context->answer.rays.y[self->members.rows[i].index];
    stages_start_from_ray(stages, self->scaled);
    replay_keep(&self->replay, stages);
    return true;
}

/* Unscales the ray, without its elements up to `noise` of the largest. */
static void fill_trial(struct conflict *self, double noise)
{
    double largest = largest_magnitude(self->scaled, self->members.row_count);
    for (int32_t i = 0; i < self->members.row_count; i++) {
        struct saddle_bound row = self->members.rows[i];
        bool counts = (row.is_upper ? -1 : 1) * self->scaled[i] > noise * largest;
        self->trial[row.index] =
            counts ? self->scaled[i] / self->form.units[self->form.lp.columns + i] : 0;
    }
}

static bool offer_ray(struct conflict *self, double noise)
{
    fill_trial(self, noise);
    count_work(&self->stages.tableau, standard_form_size(&self->form));
    return answer_accepts_multipliers(&self->context->answer, self->trial);
}

/* The ray as far as it has been pushed, with as little of its noise as will do. */
static void offer_unfinished_ray(struct conflict *self)
{
    static const double noise_levels[] = {1e-9, 1e-11, 1e-13, 0};
    copy_vector(self->scaled, self->stages.tableau.d + self->form.lp.columns,
                self->members.row_count);
    for (int level = 0; level < COUNT_OF(noise_levels); level++)
        if (offer_ray(self, noise_levels[level]))
            return;
}

static enum saddle_event conclude(struct conflict *self, enum conflict_state state)
{
    if (state != CONFLICT_MINIMAL && is_crossover(&self->stages))
        offer_unfinished_ray(self);
    self->context->answer.conflict = state;
    phase_conclude(self->context, SADDLE_PRIMAL_INFEASIBLE, NAN);
    return SADDLE_EVENT_DONE;
}

static void stop(void *state, enum saddle_status limit)
{
    (void)limit;
    conclude(state, CONFLICT_AT_LIMIT);
}

static enum saddle_event test_edge(struct conflict *self)
{
    const struct tableau *t = &self->stages.tableau;
    double sign = copysign(1, bound_violation(t, self->stages.candidate));
    fill_vector(self->scaled, 0, self->members.row_count);
    for (int32_t k = 0; k < t->inverse_row.count; k++)
        self->scaled[t->inverse_row.indices[k]] = sign * t->inverse_row.values[k];
    if (offer_ray(self, 0))
        return conclude(self, CONFLICT_MINIMAL);
    stages_pass_over_candidate(&self->stages);
    return SADDLE_EVENT_WORKING;
}

static enum saddle_event take_step(struct conflict *self)
{
    struct stages *stages = &self->stages;
    if (stages->factor == FACTOR_IS_DUE && !self->replay.is_current)
        replay_keep(&self->replay, stages);
    self->replay.is_current = false;
    enum stages_report report = stages_advance(stages);
    double tolerance = stages->tableau.numbers.tolerance;
    replay_count(&self->replay, stages, self->context);
    if (report == STAGES_ROW_RAY)
        return test_edge(self);
    if (report == STAGES_OPTIMAL && tolerance > TIGHTEST_TOLERANCE)
        stages_begin_round(stages, TIGHTENING * tolerance);
    else if (report != STAGES_WORKING && report != STAGES_NO_MEMORY)
        return conclude(self, report == STAGES_TOO_LARGE ? CONFLICT_OVER_BUDGET : CONFLICT_INEXACT);
    return report == STAGES_NO_MEMORY ? SADDLE_EVENT_FAILED : SADDLE_EVENT_WORKING;
}

static enum saddle_event advance(void *state)
{
    struct conflict *self = state;
    struct phase_context *context = self->context;
    if (!self->has_started)
        return start(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    int64_t until = self->stages.tableau.numbers.work + WORK_PER_ADVANCE;
    int64_t memory = context->memory.wanted;
    enum saddle_event event = SADDLE_EVENT_WORKING;
    while (event == SADDLE_EVENT_WORKING && context->memory.wanted == memory &&
           self->stages.tableau.numbers.work < until) {
        bool is_new = !is_replaying(&self->replay, &self->stages);
        if (is_new && context->trace.iterations >= context->options.iteration_limit)
            break;
        event = is_new && turn_is_over(&context->turn) ? conclude(self, CONFLICT_OVER_BUDGET)
                                                       : take_step(self);
        replay_count(&self->replay, &self->stages, context);
        ask_for_memory(context, &self->stages.tableau);
    }
    return event;
}

static bool is_ready(const void *state)
{
    const struct conflict *self = state;
    return self->has_started && !is_replaying(&self->replay, &self->stages);
}

static void save(void *state, struct archive *archive)
{
    replay_save(&((struct conflict *)state)->replay, archive);
}

const struct phase conflict_phase = {create, advance,      is_ready,
                                     stop,   .save = save, .free = destroy};
