#include "barrier/judge.h"

#include "barrier/divergence.h"
#include "verdict/guard.h"

/* The verdict is sought from this many times the tolerance on. */
#define VERDICT_MARGIN 10
/* It has gained if its error or mu has fallen by this factor since it last did. */
#define GAIN 0.9
/* Crossover has the less to do the better its point is, and steps are cheaper than its pivots. So
 * for crossover it goes on to the first error, or to the second if steps need refining, or while it
 * gains. */
#define FINEST_ERROR 1e-11
#define FINE_ERROR 1e-9
/* A warm start is reviewed every few steps, for as long as its error is above the first number. It
 * was too near the boundary if they have not cut mu by the second. */
#define REVIEWED_ERROR 1e-3
#define LEAST_FALL 0.5
enum {
    STEPS_PER_REVIEW = 4,
    /* It is stuck after so many iterations without a gain, for each start that it has had. */
    MOST_IDLE_ITERATIONS = 12,
    /* Or so many, if a point has passed and it is running out of digits. */
    IDLE_AFTER_PASSING = 3
};

struct reduced_point barrier_read_out(struct barrier *self, struct point scaled)
{
    equality_form_unscale(&self->form, &self->unscaled, scaled, false, self->context->threads);
    return (struct reduced_point){equality_form_embedding(&self->form), .iterate = &self->unscaled};
}

static bool passes(struct barrier *self, double tolerance)
{
    struct phase_context *context = self->context;
    return answer_is_optimal(&context->answer, context->options.criterion, tolerance,
                             context->threads);
}

void barrier_evaluate(struct barrier *self, struct point scaled)
{
    struct phase_context *context = self->context;
    answer_take(&context->answer, barrier_read_out(self, scaled), false, context->threads);
    answer_evaluate(&context->answer, context->threads);
    context->answer.has_moved = true;
}

static bool has_ray(enum saddle_status status)
{
    return status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
}

enum saddle_event barrier_leave(struct barrier *self, enum saddle_status status)
{
    struct phase_context *context = self->context;
    context->answer.has_ray = has_ray(status);
    phase_conclude(context, status, NAN);
    if (!is_limit(status)) {
        context->turn.error = overall_error(&context->answer.errors, context->options.criterion,
                                            context->options.tolerance);
        context->turn.forecast = HOPELESS;
    }
    return SADDLE_EVENT_DONE;
}

enum saddle_event barrier_conclude(struct barrier *self, enum saddle_status status)
{
    struct phase_context *context = self->context;
    barrier_evaluate(self, self->best);
    if (!has_ray(status) && !is_limit(status) && self->numbers.best_has_passed) {
        if (!passes(self, context->options.tolerance)) {
            best_point_take(&context->best, &context->answer, context->threads);
            answer_evaluate(&context->answer, context->threads);
        }
        status = passes(self, context->options.tolerance) ? SADDLE_OPTIMAL : SADDLE_NUMERICAL_ERROR;
    }
    /* Whether such a model is unbounded or infeasible is for another phase to find, if there is
     * one. */
    if (status == SADDLE_DUAL_INFEASIBLE && !answer_is_feasible(&context->answer) &&
        (context->options.algorithm.method == METHOD_AUTO ||
         context->options.crossover == EFFORT_ON))
        status = SADDLE_NUMERICAL_ERROR;
    return barrier_leave(self, status);
}

/* Counts the iterations since it last gained. */
static void note_gain(struct barrier *self, double error)
{
    const struct interior *interior = &self->interior;
    struct numbers *numbers = &self->numbers;
    double products = interior->mu * (double)count_bounds(&self->form) * self->form.objective_unit;
    bool gains = error < GAIN * numbers->least_error ||
                 (interior->mu < GAIN * numbers->best_mu &&
                  products > 1e-3 * complementarity(&interior->errors));
    gains &= !(numbers->best_has_passed && error > numbers->best_error);
    numbers->idle_iterations = gains ? 0 : numbers->idle_iterations + 1;
    numbers->best_mu = gains ? smaller(numbers->best_mu, interior->mu) : numbers->best_mu;
    numbers->least_error = gains ? smaller(numbers->least_error, error) : numbers->least_error;
}

static bool warm_start_crawls(struct barrier *self)
{
    struct numbers *numbers = &self->numbers;
    if (!numbers->is_warm || numbers->iterations % STEPS_PER_REVIEW != 0)
        return false;
    double before = numbers->mu_at_review;
    numbers->mu_at_review = self->interior.mu;
    return numbers->iterations > 0 && numbers->best_error > REVIEWED_ERROR &&
           self->interior.mu > LEAST_FALL * before;
}

/* Whether it would end at an iterate that has this error and passes. */
static bool is_last(const struct barrier *self, double error)
{
    return !self->context->turn.seeks_vertex ||
           error <= (self->step.accuracy.refinements > 0 ? FINE_ERROR : FINEST_ERROR);
}

static bool lacks_digits(const struct barrier *self, double error)
{
    return self->step.accuracy.refinements > 0 || error > self->numbers.best_error;
}

/* A verdict takes passes over the user's model, so it is sought only where it can be expected, and
 * the steps may be about to end. Once a point has passed, those with smaller errors are taken to
 * pass too. */
static bool passes_verdict(struct barrier *self, double error)
{
    struct phase_context *context = self->context;
    struct numbers *numbers = &self->numbers;
    const struct errors *errors = &self->interior.errors;
    double tolerance = context->options.tolerance;
    if (numbers->best_has_passed)
        return error < numbers->best_error;
    bool is_close =
        smaller(complementarity(errors) / errors->objective_size, error) <=
            VERDICT_MARGIN * tolerance &&
        (numbers->idle_iterations > 0 ||
         (errors->gap <= tolerance && (is_last(self, error) || lacks_digits(self, error))));
    if (!phase_should_offer(context, &numbers->offer, errors, numbers->work) && !is_close)
        return false;
    /* The verdict has scratch of its own, which would be the peak of the whole solve. */
    if (is_close && is_last(self, error))
        factor_discard(&self->newton.ldl.factor);
    barrier_evaluate(self, self->interior.point);
    bool has_passed = is_close && passes(self, tolerance);
    phase_offer_answer(context, SADDLE_PHASE_BARRIER, has_passed);
    if (!is_close)
        answer_discard_products(&context->answer);
    return has_passed;
}

enum saddle_status barrier_examine(struct barrier *self)
{
    struct phase_context *context = self->context;
    struct numbers *numbers = &self->numbers;
    double error = overall_error(&self->interior.errors, context->options.criterion,
                                 context->options.tolerance);
    note_gain(self, error);
    bool has_passed = passes_verdict(self, error);
    if (has_passed || (error < numbers->best_error && !numbers->best_has_passed)) {
        point_copy(&self->form.lp, self->best, self->interior.point, context->threads);
        numbers->best_has_passed = has_passed;
        numbers->best_error = error;
    }
    int most_idle = numbers->best_has_passed && lacks_digits(self, error)
                        ? IDLE_AFTER_PASSING
                        : MOST_IDLE_ITERATIONS * numbers->starts;
    return has_passed && is_last(self, error) ? SADDLE_OPTIMAL
           : error == INFINITY || warm_start_crawls(self) ||
                   numbers->idle_iterations >= most_idle || numbers->iterations >= MOST_ITERATIONS
               ? SADDLE_NUMERICAL_ERROR
               : SADDLE_IN_PROGRESS;
}

enum saddle_status barrier_look_for_rays(struct barrier *self)
{
    struct point direction = {self->step.direction.v, self->step.direction.y};
    for (enum ray_kind kind = ROW_RAY; kind <= COLUMN_RAY; kind++)
        if (resembles_ray(&self->interior, kind, direction) &&
            step_proves_ray(&self->interior, kind, direction, &self->unscaled,
                            &self->context->answer))
            return kind == ROW_RAY ? SADDLE_PRIMAL_INFEASIBLE : SADDLE_DUAL_INFEASIBLE;
    return SADDLE_IN_PROGRESS;
}
