#include "barrier/barrier.h"

#include "barrier/divergence.h"
#include "barrier/price.h"
#include "barrier/start.h"
#include "barrier/step.h"
#include "linear/ldl/ordering.h"
#include "verdict/guard.h"

#include <stdlib.h>

static const struct regularization FIRST_REGULARIZATION = {1e-11, 1e-11};
/* A direction with more than this error is computed again, with another regularization. */
#define UNUSABLE_ERROR 20
/* The verdict is sought from this many times the tolerance on. */
#define VERDICT_MARGIN 10
/* A barrier that is stuck below this error has run out of digits, and a new start will not help. */
#define CLOSE_ERROR 1e-4
#define WORK_BETWEEN_RESTARTS 3e8
/* In passes over the matrix. */
#define WORK_OF_SOURCE 10
/* A start from another phase's point saves steps if that has no more than this error. */
#define USEFUL_ERROR 0.1
/* It has gained if its error or mu has fallen by this factor since it last did. */
#define GAIN 0.9
/* Crossover has the less to do the better its point is, and steps are cheaper than its pivots. So
 * for crossover it goes on to this error, or while it gains. */
#define FINEST_ERROR 1e-11
enum {
    MOST_ITERATIONS = 1000,
    MOST_RETRIES = 2,
    MOST_STARTS = 3,
    /* It is stuck after so many iterations without a gain, for each start that it has had. */
    MOST_IDLE_ITERATIONS = 12,
    /* Or so many, if a point has passed and it is running out of digits. */
    IDLE_AFTER_PASSING = 3
};

/* With the order, the iterate and the best point, this is all that an iteration starts from. Saved
 * as it is. */
struct numbers {
    struct ordering_progress ordering;
    struct barrier_price price;
    struct regularization regularization;
    double best_error, best_mu, work, work_since_restart;
    int64_t iterations;
    struct last_offer offer;
    int32_t idle_iterations, retries; /* the latter of this iteration */
    int32_t best_has_passed; /* at the options' tolerance, which may be looser than the turn's */
    int32_t nodes;           /* in the order */
    int32_t starts;          /* 0 while there is no iterate */
    int32_t is_warm;         /* the last was from another phase's point */
    double least_error;      /* since the last start */
};

struct barrier {
    struct phase_context *context;
    struct saddle_span saved;
    struct suspect suspects[2]; /* presolve's, by the kind of ray */
    enum {
        NEEDS_SCALING,
        NEEDS_ORDER,
        NEEDS_FORM,
        NEEDS_LAYOUT,
        NEEDS_START,
        FACTORING,
        STEPPING
    } stage;
    double set_up_work; /* that a restore would repeat, and so is not yet in the turn's */
    bool is_prepared;   /* the system has its diagonals */
    struct numbers numbers;
    /* Until the form below is made. */
    struct standard_form source;
    struct ordering ordering;
    struct line_order order; /* of the source */
    struct equality_form form;
    struct interior interior;
    struct newton newton;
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
    if (standard_form_create(&self->source, &input->presolved, input->units))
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

static struct reduced_point read_out(struct barrier *self, struct point scaled)
{
    equality_form_unscale(&self->form, &self->unscaled, scaled, false, self->context->threads);
    return (struct reduced_point){equality_form_embedding(&self->form), .iterate = &self->unscaled};
}

static struct reduced_point latest_point(void *state)
{
    return read_out(state, ((struct barrier *)state)->interior.point);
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

static bool has_ray(enum saddle_status status)
{
    return status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
}

/* Ends at the point that the answer holds. */
static enum saddle_event leave(struct barrier *self, enum saddle_status status)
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

/* Ends at the best iterate. */
static enum saddle_event conclude(struct barrier *self, enum saddle_status status)
{
    struct phase_context *context = self->context;
    evaluate(self, self->best);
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
    return leave(self, status);
}

static void stop(void *state, enum saddle_status limit)
{
    conclude(state, limit);
}

static void archive_order(struct barrier *self, struct archive *archive)
{
    ARCHIVE_VALUE(archive, self->numbers);
    self->order.count = self->numbers.nodes;
    if (archive_require(archive, (uint32_t)self->order.count <= (uint32_t)self->source.variables,
                        "is of another size"))
        ARCHIVE_ARRAY(archive, self->order.lines, self->order.count);
}

static void archive_iterate(struct barrier *self, struct archive *archive)
{
    const struct interior *interior = &self->interior;
    const struct lp *lp = &self->form.lp;
    archive_sparse(archive, interior->point.x, lp->columns);
    archive_sparse(archive, interior->point.y, lp->rows);
    for (int s = 0; s < SIDES; s++) {
        struct range own = self->form.sides[s].variables;
        archive_sparse(archive, interior->w[s] + own.begin, own.end - own.begin);
        archive_sparse(archive, interior->z[s] + own.begin, own.end - own.begin);
    }
    archive_sparse(archive, self->best.x, lp->columns);
    archive_sparse(archive, self->best.y, lp->rows);
}

static void save(void *state, struct archive *archive)
{
    struct barrier *self = state;
    archive_order(self, archive);
    if (self->numbers.starts > 0)
        archive_iterate(self, archive);
}

/* Reads the next part of what was saved. Returns whether it is of use. */
static bool restore(struct barrier *self, void (*part)(struct barrier *, struct archive *))
{
    struct saddle_error unusable;
    struct archive archive;
    archive_for_loading(&archive, saddle_span_source(&self->saved), &unusable);
    part(self, &archive);
    return !archive.failed;
}

static struct lp_size size_of(const struct standard_form *source)
{
    return (struct lp_size){source->lp.rows, source->lp.columns,
                            (double)entries_of(&source->by_rows)};
}

static void copy_order(struct line_order *to, struct line_order from)
{
    to->count = from.count;
    memcpy(to->lines, from.lines, (size_t)from.count * sizeof *from.lines);
}

static bool scale(struct barrier *self)
{
    struct standard_form *source = &self->source;
    struct ordering *ordering = &self->ordering;
    self->stage = NEEDS_ORDER;
    self->order.lines = NEW_ARRAY(&self->pool, int32_t, source->variables);
    uint8_t *seen = NEW_ARRAY(&self->pool, uint8_t, source->variables);
    if (self->pool.failed || !standard_form_finish(source) ||
        !ordering_create(ordering, &source->by_rows, &source->by_columns, TYPICAL_STEPS))
        return false;
    if (self->saved.size > 0 && restore(self, archive_order) &&
        (uint32_t)self->numbers.ordering.stage <= IS_ORDERED &&
        self->order.count <= ordering->pattern.nodes &&
        (self->numbers.ordering.price.flops == INFINITY ||
         is_order_of(self->order, &source->by_rows, seen))) {
        ordering->progress = self->numbers.ordering;
        copy_order(&ordering->order, self->order);
    } else {
        self->numbers = (struct numbers){0};
    }
    return true;
}

/* What presolve has pointed at needs no factor. The best point is still 0, and holds the ray. */
static bool proves_suspect(struct barrier *self, enum ray_kind kind)
{
    struct suspect suspect = self->suspects[kind];
    const struct lp *lp = &self->form.lp;
    const int32_t *origins = kind == ROW_RAY ? self->form.row_origins : self->form.column_origins;
    if (suspect.sign == 0 || self->numbers.starts > 0)
        return false;
    for (int32_t k = 0; k < (kind == ROW_RAY ? lp->rows : lp->columns); k++)
        (kind == ROW_RAY ? self->best.y : self->best.x)[k] =
            origins[k] == suspect.index ? suspect.sign : 0;
    bool is_ray =
        step_proves_ray(&self->interior, kind, self->best, &self->unscaled, &self->context->answer);
    point_fill(lp, self->best, 0, 1);
    return is_ray;
}

static enum saddle_event make_form(struct barrier *self)
{
    const struct lp *lp = &self->form.lp;
    self->stage = NEEDS_LAYOUT;
    if (!equality_form_create(&self->form, &self->source, self->order, self->context->threads))
        return SADDLE_EVENT_FAILED;
    standard_form_free(&self->source);
    self->best = point_create(&self->pool, lp);
    self->unscaled.point = point_create(&self->pool, lp);
    self->unscaled.reduced_costs = NEW_ARRAY(&self->pool, double, lp->columns);
    if (self->pool.failed ||
        !interior_create(&self->interior, &self->form, self->context->answer.norms))
        return SADDLE_EVENT_FAILED;
    if (self->numbers.starts > 0 && !restore(self, archive_iterate))
        self->numbers.starts = 0;
    bool is_infeasible = proves_suspect(self, ROW_RAY);
    if (!is_infeasible && !proves_suspect(self, COLUMN_RAY))
        return SADDLE_EVENT_WORKING;
    evaluate(self, self->best);
    if (!is_infeasible && !answer_is_feasible(&self->context->answer))
        return SADDLE_EVENT_WORKING;
    return conclude(self, is_infeasible ? SADDLE_PRIMAL_INFEASIBLE : SADDLE_DUAL_INFEASIBLE);
}

static void keep_order(struct barrier *self)
{
    struct ordering *ordering = &self->ordering;
    self->numbers.ordering = ordering->progress;
    self->numbers.price = barrier_price_of(size_of(&self->source), ordering->progress.price);
    self->numbers.nodes = ordering->order.count;
    copy_order(&self->order, ordering->order);
    self->set_up_work = ordering->work;
}

/* Ends the turn if the price or the memory is too much. Otherwise the caller may see what memory is
 * wanted, before the next advance spends it. */
static enum saddle_event order(struct barrier *self)
{
    struct phase_context *context = self->context;
    struct turn *turn = &context->turn;
    struct ordering *ordering = &self->ordering;
    bool is_ordered = ordering->progress.stage == IS_ORDERED;
    if (!is_between_stages(ordering))
        return ordering_advance(ordering, context->threads) ? SADDLE_EVENT_WORKING
                                                            : SADDLE_EVENT_FAILED;
    keep_order(self);
    turn->forecast = forecast_from_ordering(size_of(&self->source), ordering, turn->error);
    bool gives_way =
        self->numbers.starts == 0 &&
        (turn->forecast.work > turn->rival ||
         (turn->is_share && ordering->work + turn->forecast.set_up > (double)turn->most_work));
    double bytes = self->numbers.price.bytes;
    turn->lacks_memory = is_ordered && !gives_way && !(bytes <= (double)context->memory.most);
    if (gives_way || turn->lacks_memory) {
        turn->work +=
            (int64_t)(self->set_up_work + WORK_OF_SOURCE * work_of_pass(size_of(&self->source)));
        turn->phase = SADDLE_PHASE_FIRST_ORDER;
        if (turn->lacks_memory)
            context->answer.barrier_megabytes = (int32_t)smaller(ceil(bytes * 0x1p-20), INT32_MAX);
        return SADDLE_EVENT_DONE;
    }
    if (!is_ordered)
        return ordering_advance(ordering, context->threads) ? SADDLE_EVENT_WORKING
                                                            : SADDLE_EVENT_FAILED;
    ordering_free(ordering);
    context->memory.wanted = (int64_t)bytes;
    context->answer.barrier_megabytes = 0;
    turn->phase = SADDLE_PHASE_BARRIER;
    self->stage = NEEDS_FORM;
    return SADDLE_EVENT_WORKING;
}

/* Presolve's suspects have been tried on the answer, which no longer holds the point. */
static bool starts_warm(const struct barrier *self)
{
    return self->context->turn.error <= USEFUL_ERROR && self->suspects[ROW_RAY].sign == 0 &&
           self->suspects[COLUMN_RAY].sign == 0;
}

static bool lay_out(struct barrier *self)
{
    if (!self->newton.interior)
        return newton_create(&self->newton, &self->interior,
                             kernels_select(self->context->kernels));
    if (!ldl_complete(&self->newton.ldl, self->context->threads))
        return false;
    step_create(&self->step, &self->pool, &self->interior,
                worthwhile_correctors(self->numbers.price));
    self->stage = self->numbers.starts > 0 ? FACTORING : NEEDS_START;
    if (self->stage == FACTORING)
        interior_measure(&self->interior);
    else
        newton_prepare_least_squares(&self->newton);
    return !self->pool.failed;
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

/* Whether it would end at an iterate that has this error and passes. */
static bool is_last(const struct barrier *self, double error)
{
    return !self->context->turn.seeks_vertex || error <= FINEST_ERROR;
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
    evaluate(self, self->interior.point);
    bool has_passed = is_close && passes(self, tolerance);
    phase_offer_answer(context, SADDLE_PHASE_BARRIER, has_passed);
    return has_passed;
}

/* The status that the iterate establishes. Keeps it if it is the best so far. */
static enum saddle_status examine(struct barrier *self)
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
           : error == INFINITY || numbers->idle_iterations >= most_idle ||
                   numbers->iterations >= MOST_ITERATIONS
               ? SADDLE_NUMERICAL_ERROR
               : SADDLE_IN_PROGRESS;
}

static enum saddle_status look_for_rays(struct barrier *self)
{
    struct point direction = {self->step.direction.v, self->step.direction.y};
    for (enum ray_kind kind = ROW_RAY; kind <= COLUMN_RAY; kind++)
        if (resembles_ray(&self->interior, kind, direction) &&
            step_proves_ray(&self->interior, kind, direction, &self->unscaled,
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
    enum saddle_status status = examine(self);
    /* The answer then holds the iterate, which has just been tested. */
    if (status == SADDLE_OPTIMAL && !had_passed)
        return leave(self, status);
    if (status != SADDLE_OPTIMAL && numbers->iterations > 0 &&
        !(numbers->best_error < 0.5 * error_before) &&
        (errors.dual_objective > errors.primal_objective || numbers->idle_iterations > 0)) {
        enum saddle_status proved = look_for_rays(self);
        status = proved != SADDLE_IN_PROGRESS ? proved : status;
    }
    if (status == SADDLE_NUMERICAL_ERROR && may_start_again(self, &errors)) {
        widen_start(&self->interior);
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
    struct phase_context *context = self->context;
    struct numbers *numbers = &self->numbers;
    if (starts_warm(self)) {
        answer_give(&context->answer, equality_form_embedding(&self->form), self->interior.point,
                    context->threads);
        start_from_point(&self->interior);
    } else if (ldl_factor(&self->newton.ldl, context->threads)) {
        start_from_least_squares(&self->interior, &self->newton, self->step.trial.v);
    } else {
        return SADDLE_EVENT_WORKING;
    }
    *numbers = (struct numbers){numbers->ordering, numbers->price, .best_error = INFINITY,
                                .nodes = numbers->nodes};
    note_start(numbers);
    numbers->is_warm = starts_warm(self);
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
    if (!(self->step.accuracy.error <= UNUSABLE_ERROR) && numbers->retries < MOST_RETRIES) {
        numbers->retries++;
        self->context->turn.work += (int64_t)work_of_step(numbers->price, self->step.solves);
        self->stage = FACTORING;
        self->is_prepared = false;
        return SADDLE_EVENT_WORKING;
    }
    numbers->retries = 0;
    step_take(&self->step, &self->interior);
    numbers->iterations++;
    self->context->trace.iterations++;
    return arrive(self, work_of_step(numbers->price, self->step.solves));
}

static enum saddle_event advance(void *state)
{
    struct barrier *self = state;
    self->interior.threads = self->context->threads;
    switch (self->stage) {
    case NEEDS_SCALING:
        return scale(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    case NEEDS_ORDER:
        return order(self);
    case NEEDS_FORM:
        return make_form(self);
    case NEEDS_LAYOUT:
        return lay_out(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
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
                                    save,
                                    destroy,
                                    forecast_from_size,
                                    .is_on_first_step = is_on_first_step};
