#include "barrier/set_up.h"

#include "barrier/barrier.h"
#include "barrier/divergence.h"
#include "barrier/judge.h"
#include "verdict/guard.h"

/* In passes over the matrix. */
#define WORK_OF_SOURCE 10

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

void barrier_save(void *state, struct archive *archive)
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

static bool begin_ordering(struct barrier *self)
{
    return ordering_create(&self->ordering, &self->source.by_rows, &self->source.by_columns,
                           TYPICAL_STEPS);
}

bool barrier_scale(struct barrier *self)
{
    struct standard_form *source = &self->source;
    struct ordering *ordering = &self->ordering;
    self->stage = NEEDS_ORDER;
    self->order.lines = NEW_ARRAY(&self->pool, int32_t, source->variables);
    uint8_t *seen = NEW_ARRAY(&self->pool, uint8_t, source->variables);
    if (self->pool.failed || !standard_form_finish(source) || !begin_ordering(self))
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

enum saddle_event barrier_make_form(struct barrier *self)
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
    barrier_evaluate(self, self->best);
    if (!is_infeasible && !answer_is_feasible(&self->context->answer))
        return SADDLE_EVENT_WORKING;
    return barrier_conclude(self,
                            is_infeasible ? SADDLE_PRIMAL_INFEASIBLE : SADDLE_DUAL_INFEASIBLE);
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

static bool is_too_much(struct outlay outlay, const struct turn *turn)
{
    return outlay.forecast > turn->rival ||
           (turn->is_share && outlay.work > (double)turn->most_work);
}

static enum saddle_event order_more(struct barrier *self, int threads)
{
    return ordering_advance(&self->ordering, threads) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
}

enum saddle_event barrier_order_early(void *state, double most_work)
{
    struct barrier *self = state;
    const struct ordering *ordering = &self->ordering;
    self->source.threads = 1;
    if (self->stage == NEEDS_SCALING)
        return barrier_scale(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    if (!is_between_stages(ordering))
        return order_more(self, 1);
    if (ordering->progress.stage == IS_ORDERED ||
        (ordering->progress.stage == TRIES_AMD && ordering_stage_work(ordering) > most_work))
        return SADDLE_EVENT_DONE;
    struct forecast forecast = forecast_from_ordering(size_of(&self->source), ordering, INFINITY);
    self->early = (struct outlay){larger(self->early.forecast, forecast.work),
                                  larger(self->early.work, ordering->work + forecast.set_up)};
    return order_more(self, 1);
}

/* This turn might not have come as far as the early ordering has, so it must see for itself. */
static enum saddle_event order_anew(struct barrier *self)
{
    self->early = (struct outlay){0};
    ordering_free(&self->ordering);
    return begin_ordering(self) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
}

enum saddle_event barrier_order(struct barrier *self)
{
    struct phase_context *context = self->context;
    struct turn *turn = &context->turn;
    struct ordering *ordering = &self->ordering;
    bool is_ordered = ordering->progress.stage == IS_ORDERED;
    if (self->early.forecast > 0 && is_too_much(self->early, turn))
        return order_anew(self);
    if (!is_between_stages(ordering))
        return order_more(self, context->threads);
    keep_order(self);
    turn->forecast = forecast_from_ordering(size_of(&self->source), ordering, turn->error);
    struct outlay outlay = {turn->forecast.work, ordering->work + turn->forecast.set_up};
    bool gives_way = self->numbers.starts == 0 && is_too_much(outlay, turn);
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
        return order_more(self, context->threads);
    ordering_free(ordering);
    context->memory.wanted = (int64_t)bytes;
    context->answer.barrier_megabytes = 0;
    turn->phase = SADDLE_PHASE_BARRIER;
    self->stage = NEEDS_FORM;
    return SADDLE_EVENT_WORKING;
}

bool barrier_lay_out(struct barrier *self)
{
    if (!self->newton.interior)
        return newton_create(&self->newton, &self->interior, kernels_select(self->context->kernels),
                             allotment_of_blockers(self->numbers.price));
    if (!ldl_complete(&self->newton.ldl, self->context->threads))
        return false;
    /* Neither the refinement's scratch nor what was read last outlives an advance. */
    double *point = self->newton.refinement.directions[0];
    self->unscaled = (struct iterate){{point, point + self->form.lp.columns},
                                      .reduced_costs = self->newton.refinement.images[0]};
    step_create(&self->step, &self->pool, &self->interior,
                worthwhile_correctors(self->numbers.price));
    self->stage = self->numbers.starts > 0 ? FACTORING : NEEDS_START;
    if (self->stage == FACTORING)
        interior_measure(&self->interior);
    else
        newton_prepare_least_squares(&self->newton);
    return !self->pool.failed;
}
