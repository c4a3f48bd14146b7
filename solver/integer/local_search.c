#include "integer/local_search.h"

#include "model/model.h"

/* A point must close this share of the gap. */
#define LEAST_IMPROVEMENT 0.01
/* It is as good as complete when its own gap is below this share of that. */
#define LEAST_LEFT 0.05
/* Its patience: so many times the root's LP, passes over the problem, and this share of all the
 * work so far. */
#define ROOTS_OF_PATIENCE 1
#define PASSES_OF_PATIENCE 3000
#define SHARE_OF_PATIENCE 0.05
enum {
    WITHOUT_POINT = 3,         /* times as much while there is no point at all */
    RENEWALS_PER_PATIENCE = 3, /* a better point renews one such part of it */
    MOST_DEPTH = 2,
    MOST_NODES = 500
};

bool local_search_begin(struct local_search *self, const struct search_task *outer,
                        struct choice_of_neighbourhood choice, struct surroundings around,
                        int64_t patience)
{
    struct saddle_error no_memory;
    const struct subproblem *subproblem = around.subproblem;
    const struct mip *problem = &subproblem->problem;
    double cutoff = subproblem->incumbent.cutoff;
    *self = (struct local_search){saddle_model_copy(problem->model, &no_memory), .choice = choice,
                                  .objective = INFINITY};
    self->outer_bound = around.bound - problem->model->offset;
    self->options.algorithm.kernels = outer->options->algorithm.kernels;
    self->task = (struct search_task){
        self->model,
        &self->options,
        true,
        outer->lp_solver,
        outer->searcher,
        outer->depth + 1,
        .cutoff = cutoff - LEAST_IMPROVEMENT * finite_or_zero(cutoff - around.bound) -
                  problem->model->offset};
    self->patience = self->gives_up_at = patience;
    self->x = NEW_ARRAY(&self->pool, double, problem->columns);
    if (!self->model || !self->x || !domain_create(&self->domain, problem, &self->work))
        return false;
    copy_vector(self->domain.global_lower, subproblem->domain.global_lower, problem->columns);
    copy_vector(self->domain.global_upper, subproblem->domain.global_upper, problem->columns);
    domain_reset(&self->domain);
    return fixings_create(&self->fixings, &self->pool, choice, around);
}

bool local_search_begin_if_due(struct local_search *self, const struct search_task *outer,
                               struct neighbourhood_record *record, struct surroundings around)
{
    struct choice_of_neighbourhood choice;
    double patience = ROOTS_OF_PATIENCE * (double)around.root_work +
                      PASSES_OF_PATIENCE * (double)size_of_problem(&around.subproblem->problem) +
                      SHARE_OF_PATIENCE * (double)around.work;
    patience *= around.subproblem->incumbent.cutoff < INFINITY ? 1 : WITHOUT_POINT;
    return outer->depth >= MOST_DEPTH || !choose_neighbourhood(record, around, &choice) ||
           local_search_begin(self, outer, choice, around, (int64_t)patience);
}

static void fix_columns(struct local_search *self)
{
    struct domain *domain = &self->domain;
    if (fixings_advance(&self->fixings, domain))
        return;
    self->has_ended = self->is_complete = domain->is_empty;
    fixings_apply(&self->fixings, domain, self->model);
    self->work_of_fixings = self->work;
    self->search = self->has_ended ? NULL : self->task.searcher->create(self->task);
    self->failed = domain->failed || !(self->has_ended || self->search);
}

static void advance_search(struct local_search *self, int64_t memory)
{
    struct search_report report = self->task.searcher->advance(
        self->search, (struct resources){1, memory, INT64_MAX, INT64_MAX});
    self->failed = report.activity.event == SADDLE_EVENT_FAILED;
    self->work = more(self->work, self->work_of_fixings + report.activity.work);
    if (!self->failed && report.objective < self->objective) {
        copy_vector(self->x, report.x, self->model->columns);
        self->objective = report.objective;
        self->news = HAS_NEW_POINT;
        self->gives_up_at =
            more(self->gives_up_at, self->work + self->patience / RENEWALS_PER_PATIENCE);
    }
    double best = smaller(self->objective, self->task.cutoff);
    self->is_complete = report.end == SEARCH_IS_COMPLETE ||
                        best - report.bound < LEAST_LEFT * finite_or_zero(best - self->outer_bound);
    self->has_ended = self->is_complete || report.end != SEARCH_GOES_ON ||
                      report.nodes >= MOST_NODES || self->work >= self->gives_up_at;
}

int64_t local_search_take_turn(struct local_search *self, int64_t memory)
{
    int64_t before = self->work;
    while (local_search_is_due(self)) {
        if (self->search)
            advance_search(self, memory);
        else
            fix_columns(self);
    }
    return self->work - before;
}

void local_search_deliver(struct local_search *self, struct incumbent *incumbent)
{
    if (self->news != HAS_NEW_POINT)
        return;
    self->has_improved |= incumbent_offer(incumbent, self->x) == OFFER_TAKEN;
    self->news = HAS_DELIVERED;
}

void local_search_end(struct local_search *self, struct neighbourhood_record *record)
{
    note_neighbourhood(record, self->choice,
                       (struct local_outcome){self->work,
                                              (double)self->work / (double)self->patience,
                                              self->is_complete, self->has_improved});
    local_search_free(self);
}

void local_search_free(struct local_search *self)
{
    if (self->search)
        self->task.searcher->free(self->search);
    saddle_model_free(self->model);
    domain_free(&self->domain);
    pool_free(&self->pool);
    *self = (struct local_search){0};
}
