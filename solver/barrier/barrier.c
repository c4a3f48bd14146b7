#include "barrier/barrier.h"

#include "barrier/analysis.h"
#include "barrier/divergence.h"
#include "barrier/start.h"
#include "barrier/step.h"
#include "verdict/guard.h"

#include <stdio.h>
#include <stdlib.h>

static const struct regularization FIRST_REGULARIZATION = {1e-11, 1e-11};
/* A direction with more than this error is computed again, with another regularization. */
#define UNUSABLE_ERROR 20
/* The verdict is sought from this many times the tolerance on. */
#define VERDICT_MARGIN 10
/* A barrier that is stuck below this error has run out of digits, and a new start will not help. */
#define CLOSE_ERROR 1e-4
#define WORK_BETWEEN_RESTARTS 3e8
enum {
    MOST_ITERATIONS = 400,
    MOST_RETRIES = 2,
    MOST_STARTS = 3,
    /* It is stuck after so many iterations in which neither its error nor mu has fallen by a tenth,
     * for each start that it has had. */
    MOST_IDLE_ITERATIONS = 12
};

/* With the order, the iterate and the best point, this is all that an iteration starts from. Saved
 * as it is. */
struct numbers {
    struct regularization regularization;
    double best_error, best_mu, work, work_since_restart;
    int64_t iterations;
    struct last_offer offer;
    int32_t idle_iterations, retries; /* the latter of this iteration */
    int32_t best_has_passed; /* at the options' tolerance, which may be looser than the turn's */
    int32_t nodes;           /* in the order */
    int32_t starts, unused;
    double least_error; /* since the last start */
};

struct barrier {
    struct phase_context *context;
    struct saddle_span saved;
    struct suspect suspects[2]; /* presolve's, by the kind of ray */
    enum {
        NEEDS_SCALING,
        NEEDS_ORDER,
        NEEDS_MEMORY,
        NEEDS_START,
        FACTORING,
        STEPPING
    } stage;
    bool is_prepared; /* the system has its diagonals */
    struct numbers numbers;
    struct standard_form form;
    struct interior interior;
    struct newton newton;
    struct analysis analysis;
    struct step step;
    struct point best;       /* scaled */
    struct iterate unscaled; /* what was read last */
    struct pool pool;
};

static void destroy(void *state)
{
    struct barrier *self = state;
    newton_free(&self->newton);
    interior_free(&self->interior);
    standard_form_free(&self->form);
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
    if (standard_form_create(&self->form, &input->presolved, input->units))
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
    return self->saved.size == 0 && (self->stage == NEEDS_ORDER || self->stage == NEEDS_START);
}

static struct reduced_point read_out(struct barrier *self, struct point scaled)
{
    const struct standard_form *form = &self->form;
    double *reduced_costs = self->unscaled.reduced_costs;
    for (int32_t j = 0; j < form->lp.columns; j++) {
        self->unscaled.point.x[j] = clamp(scaled.x[j], form->lower[j], form->upper[j]);
        reduced_costs[j] = form->cost[j] - line_product(&form->by_columns, j, scaled.y);
    }
    standard_form_unscale(form, &self->unscaled, (struct point){self->unscaled.point.x, scaled.y},
                          reduced_costs);
    return (struct reduced_point){standard_form_embedding(form), .iterate = &self->unscaled};
}

static struct point iterate_of(const struct barrier *self)
{
    return (struct point){self->interior.point.v, self->interior.point.y};
}

static struct reduced_point latest_point(void *state)
{
    return read_out(state, iterate_of(state));
}

static bool passes(struct barrier *self, double tolerance)
{
    struct phase_context *context = self->context;
    return answer_is_optimal(&context->answer, context->options.criterion, tolerance,
                             context->threads);
}

static void evaluate(struct barrier *self, struct point scaled)
{
    struct phase_context *context = self->context;
    answer_take(&context->answer, read_out(self, scaled), false, context->threads);
    answer_evaluate(&context->answer, context->threads);
    context->answer.has_moved = true;
}

static enum saddle_event conclude(struct barrier *self, enum saddle_status status)
{
    struct phase_context *context = self->context;
    bool has_ray = status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
    evaluate(self, self->best);
    if (!has_ray && !is_limit(status) && self->numbers.best_has_passed &&
        passes(self, context->options.tolerance))
        status = SADDLE_OPTIMAL;
    /* Whether such a model is unbounded or infeasible is for another phase to find, if there is
     * one. */
    if (status == SADDLE_DUAL_INFEASIBLE && !answer_is_feasible(&context->answer) &&
        (context->options.algorithm.method == METHOD_AUTO ||
         context->options.crossover == EFFORT_ON)) {
        status = SADDLE_NUMERICAL_ERROR;
        has_ray = false;
    }
    context->answer.has_ray = has_ray;
    phase_conclude(context, status, NAN);
    return SADDLE_EVENT_DONE;
}

static void stop(void *state, enum saddle_status limit)
{
    conclude(state, limit);
}

static void archive_order(struct barrier *self, struct archive *archive, int32_t *order)
{
    ARCHIVE_VALUE(archive, self->numbers);
    if (archive_require(archive, self->numbers.nodes == self->newton.ldl.graph.nodes,
                        "is of another size"))
        ARCHIVE_ARRAY(archive, order, self->numbers.nodes);
}

static void archive_iterate(struct barrier *self, struct archive *archive)
{
    const struct interior *interior = &self->interior;
    archive_sparse(archive, interior->point.v, self->form.variables);
    archive_sparse(archive, interior->point.y, self->form.lp.rows);
    archive_sparse(archive, interior->point.w, interior->bounds);
    archive_sparse(archive, interior->point.z, interior->bounds);
    archive_sparse(archive, self->best.x, self->form.lp.columns);
    archive_sparse(archive, self->best.y, self->form.lp.rows);
}

static void save(void *state, struct archive *archive)
{
    struct barrier *self = state;
    archive_order(self, archive, self->newton.ldl.tree.order);
    archive_iterate(self, archive);
}

/* Leaves `saved` empty if it is of no use. False if out of memory. */
static bool restore(struct barrier *self)
{
    struct saddle_error unusable;
    struct archive archive;
    struct saddle_span rest = self->saved;
    int32_t *order = NEW_ARRAY(&self->pool, int32_t, self->form.variables);
    if (!order)
        return false;
    archive_for_loading(&archive, saddle_span_source(&rest), &unusable);
    archive_order(self, &archive, order);
    archive_iterate(self, &archive);
    if (!archive.failed && !ldl_use_order(&self->newton.ldl, order))
        return false;
    self->saved.size = self->newton.ldl.tree.order ? self->saved.size : 0;
    return true;
}

static bool scale(struct barrier *self)
{
    const struct lp *lp = &self->form.lp;
    self->stage = NEEDS_ORDER;
    self->best = point_create(&self->pool, lp);
    self->unscaled.point = point_create(&self->pool, lp);
    self->unscaled.reduced_costs = NEW_ARRAY(&self->pool, double, lp->columns);
    return !self->pool.failed && standard_form_finish(&self->form) &&
           interior_create(&self->interior, &self->form) &&
           newton_create(&self->newton, &self->interior) &&
           (self->saved.size == 0 || restore(self));
}

/* What presolve has pointed at needs no factor. The best point is still 0, and holds the ray. */
static bool proves_suspect(struct barrier *self, enum ray_kind kind)
{
    struct suspect suspect = self->suspects[kind];
    const struct lp *lp = &self->form.lp;
    const int32_t *origins = self->form.origins + (kind == ROW_RAY ? lp->columns : 0);
    if (suspect.sign == 0 || self->saved.size > 0)
        return false;
    for (int32_t k = 0; k < (kind == ROW_RAY ? lp->rows : lp->columns); k++)
        (kind == ROW_RAY ? self->best.y : self->best.x)[k] =
            origins[k] == suspect.index ? suspect.sign : 0;
    bool is_ray = step_proves_ray(&self->interior, kind,
                                  (struct primal_dual){.v = self->best.x, .y = self->best.y},
                                  &self->unscaled, &self->context->answer);
    point_fill(lp, self->best, 0, 1);
    return is_ray;
}

static enum saddle_event begin(struct barrier *self)
{
    if (!scale(self))
        return SADDLE_EVENT_FAILED;
    bool is_infeasible = proves_suspect(self, ROW_RAY);
    if (!is_infeasible && !proves_suspect(self, COLUMN_RAY))
        return SADDLE_EVENT_WORKING;
    evaluate(self, self->best);
    if (!is_infeasible && !answer_is_feasible(&self->context->answer))
        return SADDLE_EVENT_WORKING;
    self->context->turn.phase = SADDLE_PHASE_BARRIER;
    return conclude(self, is_infeasible ? SADDLE_PRIMAL_INFEASIBLE : SADDLE_DUAL_INFEASIBLE);
}

/* Ends the turn if the price or the memory is too much. Otherwise the caller may see what memory is
 * wanted, before the next advance spends it. */
static enum saddle_event order(struct barrier *self)
{
    struct phase_context *context = self->context;
    struct turn *turn = &context->turn;
    if (self->saved.size == 0) {
        if (!analysis_advance(&self->analysis, &self->newton, turn->most_price))
            return SADDLE_EVENT_FAILED;
        if (self->analysis.stage != ANALYSED)
            return SADDLE_EVENT_WORKING;
        turn->price = self->analysis.price;
    }
    double bytes = bytes_of_barrier(&self->newton);
    turn->lacks_memory =
        turn->price <= turn->most_price && !(bytes <= (double)context->memory.most);
    if (turn->lacks_memory || !(turn->price <= turn->most_price)) {
        turn->work += (int64_t)self->analysis.work;
        turn->phase = SADDLE_PHASE_FIRST_ORDER;
        if (turn->lacks_memory)
            context->answer.barrier_megabytes = (int32_t)smaller(ceil(bytes * 0x1p-20), INT32_MAX);
        return SADDLE_EVENT_DONE;
    }
    context->memory.wanted = (int64_t)bytes;
    context->answer.barrier_megabytes = 0;
    turn->phase = SADDLE_PHASE_BARRIER;
    self->stage = NEEDS_MEMORY;
    return SADDLE_EVENT_WORKING;
}

static bool lay_out(struct barrier *self)
{
    if (!newton_lay_out(&self->newton, kernels_select(self->context->kernels)))
        return false;
    step_create(&self->step, &self->pool, &self->interior, worthwhile_correctors(&self->newton));
    self->stage = self->saved.size > 0 ? FACTORING : NEEDS_START;
    if (self->stage == FACTORING)
        interior_measure(&self->interior);
    else
        newton_prepare_least_squares(&self->newton);
    return !self->pool.failed;
}

/* The status that the iterate establishes. Keeps it if it is the best so far. */
static enum saddle_status examine(struct barrier *self, const struct errors *errors)
{
    struct phase_context *context = self->context;
    struct numbers *numbers = &self->numbers;
    double error = overall_error(errors, context->options.criterion, context->options.tolerance);
    bool gains = error < 0.9 * numbers->least_error ||
                 (self->interior.mu < 0.9 * numbers->best_mu &&
                  self->interior.mu * self->interior.bounds * self->form.objective_unit >
                      1e-3 * complementarity(errors));
    bool is_close = smaller(complementarity(errors) / errors->objective_size, error) <=
                    VERDICT_MARGIN * context->options.tolerance;
    numbers->idle_iterations = gains && !(numbers->best_has_passed && error > numbers->best_error)
                                   ? 0
                                   : numbers->idle_iterations + 1;
    numbers->best_mu = smaller(numbers->best_mu, self->interior.mu);
    bool is_offered =
        phase_should_offer(context, &numbers->offer, errors, numbers->work) || is_close;
    if (is_offered)
        evaluate(self, iterate_of(self));
    bool has_passed = is_close && passes(self, context->options.tolerance);
    if (is_offered)
        phase_offer_answer(context, SADDLE_PHASE_BARRIER, has_passed);
    bool is_done = has_passed && (context->turn.tolerance >= context->options.tolerance ||
                                  passes(self, context->turn.tolerance));
    if (is_done || has_passed > numbers->best_has_passed ||
        (error < numbers->best_error && has_passed == numbers->best_has_passed)) {
        point_copy(&self->form.lp, self->best, iterate_of(self), context->threads);
        numbers->best_has_passed = has_passed;
    }
    numbers->best_error = smaller(numbers->best_error, error);
    numbers->least_error = smaller(numbers->least_error, error);
    int most_idle = numbers->best_has_passed ? 2 : MOST_IDLE_ITERATIONS * numbers->starts;
    return is_done ? SADDLE_OPTIMAL
           : error == INFINITY || numbers->idle_iterations >= most_idle ||
                   numbers->iterations >= MOST_ITERATIONS
               ? SADDLE_NUMERICAL_ERROR
               : SADDLE_IN_PROGRESS;
}

static enum saddle_status look_for_rays(struct barrier *self)
{
    for (enum ray_kind kind = ROW_RAY; kind <= COLUMN_RAY; kind++)
        if (resembles_ray(&self->interior, kind, self->step.direction) &&
            step_proves_ray(&self->interior, kind, self->step.direction, &self->unscaled,
                            &self->context->answer))
            return kind == ROW_RAY ? SADDLE_PRIMAL_INFEASIBLE : SADDLE_DUAL_INFEASIBLE;
    return SADDLE_IN_PROGRESS;
}

static void note_start(struct numbers *numbers)
{
    numbers->regularization = FIRST_REGULARIZATION;
    numbers->least_error = numbers->best_mu = INFINITY;
    numbers->idle_iterations = 0;
    numbers->starts++;
}

/* Under method=auto, crossover does better with what the barrier has gained, if anything. */
static bool may_start_again(const struct barrier *self, const struct errors *errors)
{
    const struct numbers *numbers = &self->numbers;
    return (self->context->options.algorithm.method == METHOD_BARRIER ||
            self->context->options.crossover == EFFORT_OFF ||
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
    self->stage = FACTORING;
    self->is_prepared = false;
    context->turn.work += (int64_t)work;
    numbers->work += work;
    interior_measure(&self->interior);
    struct errors errors = interior_errors(&self->interior, context->answer.norms);
    enum saddle_status status = examine(self, &errors);
    if (status != SADDLE_OPTIMAL && numbers->iterations > 0 &&
        !(numbers->best_error < 0.5 * error_before)) {
        enum saddle_status proved = look_for_rays(self);
        status = proved != SADDLE_IN_PROGRESS ? proved : status;
    }
    if (status == SADDLE_NUMERICAL_ERROR && may_start_again(self, &errors)) {
        widen_start(&self->interior);
        interior_measure(&self->interior);
        note_start(numbers);
    } else if (status != SADDLE_IN_PROGRESS) {
        return conclude(self, status);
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

static enum saddle_event start(struct barrier *self)
{
    if (!ldl_factor(&self->newton.ldl, self->context->threads))
        return SADDLE_EVENT_WORKING;
    choose_start(&self->interior, &self->newton);
    self->numbers = (struct numbers){.best_error = INFINITY, .nodes = self->newton.ldl.graph.nodes};
    note_start(&self->numbers);
    point_copy(&self->form.lp, self->best, iterate_of(self), self->context->threads);
    return arrive(self, self->analysis.work + work_of_iteration(&self->newton, 2));
}

static void factor(struct barrier *self)
{
    if (!self->is_prepared)
        newton_prepare(&self->newton, self->numbers.regularization);
    self->is_prepared = true;
    if (!ldl_factor(&self->newton.ldl, self->context->threads))
        return;
    step_begin(&self->step);
    self->stage = STEPPING;
}

static enum saddle_event step(struct barrier *self)
{
    struct numbers *numbers = &self->numbers;
    if (!step_advance(&self->step, &self->newton))
        return SADDLE_EVENT_WORKING;
    numbers->regularization = adapted(numbers->regularization, self->step.accuracy);
    if (!(self->step.accuracy.error <= UNUSABLE_ERROR) && numbers->retries < MOST_RETRIES) {
        numbers->retries++;
        self->context->turn.work += (int64_t)work_of_iteration(&self->newton, self->step.solves);
        self->stage = FACTORING;
        self->is_prepared = false;
        return SADDLE_EVENT_WORKING;
    }
    numbers->retries = 0;
    step_take(&self->step, &self->interior);
    numbers->iterations++;
    self->context->trace.iterations++;
    return arrive(self, work_of_iteration(&self->newton, self->step.solves));
}

static enum saddle_event advance(void *state)
{
    struct barrier *self = state;
    self->interior.threads = self->context->threads;
    switch (self->stage) {
    case NEEDS_SCALING:
        return begin(self);
    case NEEDS_ORDER:
        return order(self);
    case NEEDS_MEMORY:
        return lay_out(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    case NEEDS_START:
        return start(self);
    case FACTORING:
        factor(self);
        return SADDLE_EVENT_WORKING;
    default:
        return step(self);
    }
}

const struct phase barrier_phase = {
    create,       advance, is_ready, stop,
    latest_point, save,    destroy,  .is_on_first_step = is_on_first_step};
