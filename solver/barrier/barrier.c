#include "barrier/barrier.h"

#include "barrier/judge.h"
#include "barrier/set_up.h"
#include "barrier/start.h"
#include "verdict/ray.h"

#include <stdlib.h>

static const struct regularization FIRST_REGULARIZATION = {1e-11, 1e-11};
/* A direction with more than this error is computed again, with another regularization. */
#define UNUSABLE_ERROR 20
/* A barrier that is stuck below this error has run out of digits, and a new start will not help. */
#define CLOSE_ERROR 1e-4
#define WORK_BETWEEN_RESTARTS 3e8
/* A start from another phase's point saves steps if that has no more than this error. The error
 * may hide a few large residuals, by which the start is then moved inwards everywhere. So it is
 * dropped if that leaves more than the second as a relative residual. */
#define USEFUL_ERROR 0.1
#define WORST_WARM_RESIDUAL 1e4
enum {
    MOST_RETRIES = 2,
    MOST_STARTS = 3
};

static void destroy(void *state)
{
    struct barrier *self = state;
    newton_free(&self->newton);
    interior_free(&self->interior);
    equality_form_free(&self->form);
    ordering_free(&self->ordering);
    standard_form_free(&self->source);
    pool_free(&self->pool);
    free(self);
}

static void *create(struct phase_context *context, const struct phase_input *input)
{
    struct barrier *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (struct barrier){context, .saved = input->saved,
                             .suspects = {input->suspect_row, input->suspect_column}};
    if (standard_form_create(&self->source, &input->presolved, input->units, context->threads))
        return self;
    destroy(self);
    return NULL;
}

static bool is_ready(const void *state)
{
    return ((const struct barrier *)state)->stage >= FACTORING;
}

/* A checkpoint keeps the order and the first iterate. */
static bool is_on_first_step(const void *state)
{
    const struct barrier *self = state;
    return self->numbers.starts == 0 && (self->stage == NEEDS_ORDER || self->stage == NEEDS_START);
}

static bool is_ordering(const void *state)
{
    return ((const struct barrier *)state)->stage == NEEDS_ORDER;
}

static struct reduced_point latest_point(void *state)
{
    return barrier_read_out(state, ((struct barrier *)state)->interior.point);
}

static void stop(void *state, enum saddle_status limit)
{
    barrier_conclude(state, limit);
}

/* Presolve's suspects have been tried on the answer, which no longer holds the point. */
static bool has_useful_point(const struct barrier *self)
{
    return self->context->turn.error <= USEFUL_ERROR && self->suspects[ROW_RAY].sign == 0 &&
           self->suspects[COLUMN_RAY].sign == 0;
}

static void note_start(struct numbers *numbers)
{
    numbers->regularization = FIRST_REGULARIZATION;
    numbers->least_error = numbers->best_mu = INFINITY;
    numbers->idle_iterations = 0;
    numbers->starts++;
    numbers->is_warm = false;
}

/* Under method=auto, crossover does better with what the barrier has gained, if anything. */
static bool may_start_again(const struct barrier *self, const struct errors *errors)
{
    const struct numbers *numbers = &self->numbers;
    return (self->context->options.algorithm.method == METHOD_BARRIER ||
            self->context->options.crossover == EFFORT_OFF || numbers->is_warm ||
            numbers->idle_iterations == numbers->iterations) &&
           numbers->starts < MOST_STARTS && numbers->iterations < MOST_ITERATIONS &&
           !numbers->best_has_passed && numbers->best_error > CLOSE_ERROR &&
           !isnan(errors->absolute);
}

/* Measures a new iterate, which has taken `work`, and traces it. */
static enum saddle_event arrive(struct barrier *self, double work)
{
    struct phase_context *context = self->context;
    struct numbers *numbers = &self->numbers;
    double error_before = numbers->best_error;
    bool had_passed = numbers->best_has_passed;
    self->stage = FACTORING;
    self->is_prepared = false;
    context->turn.work += (int64_t)work;
    numbers->work += work;
    struct errors errors = self->interior.errors;
    enum saddle_status status = barrier_examine(self);
    /* The answer then holds the iterate, which has just been tested. */
    if (status == SADDLE_OPTIMAL && !had_passed)
        return barrier_leave(self, status);
    if (status != SADDLE_OPTIMAL && numbers->iterations > 0 &&
        !(numbers->best_error < 0.5 * error_before) &&
        (errors.dual_objective > errors.primal_objective || numbers->idle_iterations > 0)) {
        enum saddle_status proved = barrier_look_for_rays(self);
        status = proved != SADDLE_IN_PROGRESS ? proved : status;
    }
    if (status == SADDLE_NUMERICAL_ERROR && may_start_again(self, &errors)) {
        widen_start(&self->interior);
        note_start(numbers);
    } else if (status != SADDLE_IN_PROGRESS) {
        return barrier_conclude(self, status);
    }
    numbers->work_since_restart += work;
    bool restarts =
        numbers->iterations == 0 || numbers->work_since_restart >= WORK_BETWEEN_RESTARTS;
    if (restarts && !trace_begins_epoch(&context->trace))
        return SADDLE_EVENT_WORKING;
    numbers->work_since_restart *= !restarts;
    trace_add(&context->trace, SADDLE_PHASE_BARRIER, &errors, errors.absolute);
    return restarts ? SADDLE_EVENT_RESTART : SADDLE_EVENT_PROGRESS;
}

static bool takes_warm_start(struct barrier *self)
{
    struct phase_context *context = self->context;
    const struct errors *errors = &self->interior.errors;
    answer_give(&context->answer, equality_form_embedding(&self->form), self->interior.point,
                context->threads);
    start_from_point(&self->interior);
    return larger(errors->primal, errors->dual) <= WORST_WARM_RESIDUAL;
}

static enum saddle_event start(struct barrier *self)
{
    struct phase_context *context = self->context;
    struct numbers *numbers = &self->numbers;
    bool is_warm = !self->starts_cold && has_useful_point(self) && takes_warm_start(self);
    self->starts_cold = !is_warm;
    if (!is_warm && !ldl_factor(&self->newton.ldl, context->threads))
        return SADDLE_EVENT_WORKING;
    if (!is_warm)
        start_from_least_squares(&self->interior, &self->newton, self->step.trial.v);
    *numbers = (struct numbers){numbers->ordering, numbers->price, .best_error = INFINITY,
                                .nodes = numbers->nodes};
    note_start(numbers);
    numbers->is_warm = is_warm;
    point_copy(&self->form.lp, self->best, self->interior.point, context->threads);
    return arrive(self, self->set_up_work + work_of_step(numbers->price, 2));
}

/* It leaves the answer as it is, since that would take longer than the next turn's choice. */
static enum saddle_event give_way(struct barrier *self)
{
    struct turn *turn = &self->context->turn;
    turn->error = INFINITY;
    turn->forecast = forecast_from_iterate(self->numbers.price, (double)self->numbers.iterations,
                                           self->numbers.best_error);
    return SADDLE_EVENT_DONE;
}

static enum saddle_event factor(struct barrier *self)
{
    if (turn_is_over(&self->context->turn) && !self->numbers.best_has_passed)
        return give_way(self);
    if (!self->is_prepared)
        newton_prepare(&self->newton, self->numbers.regularization);
    self->is_prepared = true;
    if (ldl_factor(&self->newton.ldl, self->context->threads)) {
        step_begin(&self->step);
        self->stage = STEPPING;
    }
    return SADDLE_EVENT_WORKING;
}

static enum saddle_event step(struct barrier *self)
{
    struct numbers *numbers = &self->numbers;
    if (!step_advance(&self->step, &self->newton))
        return SADDLE_EVENT_WORKING;
    numbers->regularization = adapted(numbers->regularization, self->step.accuracy);
    double work = work_of_step(numbers->price, self->step.solves) + self->newton.blockers.work;
    if (!(self->step.accuracy.error <= UNUSABLE_ERROR) && numbers->retries < MOST_RETRIES) {
        numbers->retries++;
        self->context->turn.work += (int64_t)work;
        self->stage = FACTORING;
        self->is_prepared = false;
        return SADDLE_EVENT_WORKING;
    }
    numbers->retries = 0;
    step_take(&self->step, &self->interior);
    numbers->iterations++;
    self->context->trace.iterations++;
    return arrive(self, work);
}

static enum saddle_event advance(void *state)
{
    struct barrier *self = state;
    self->source.threads = self->interior.threads = self->context->threads;
    switch (self->stage) {
    case NEEDS_SCALING:
        return barrier_scale(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    case NEEDS_ORDER:
        return barrier_order(self);
    case NEEDS_FORM:
        return barrier_make_form(self);
    case NEEDS_LAYOUT:
        return barrier_lay_out(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    case NEEDS_START:
        return start(self);
    case FACTORING:
        return factor(self);
    default:
        return step(self);
    }
}

const struct phase barrier_phase = {create,
                                    advance,
                                    is_ready,
                                    stop,
                                    latest_point,
                                    barrier_save,
                                    destroy,
                                    forecast_from_size,
                                    .is_on_first_step = is_on_first_step,
                                    .is_ordering = is_ordering};
