#include "integer/integer_solve.h"

#include "integer/ending.h"
#include "integer/propagation/witness.h"
#include "integer/search.h"
#include "model/model.h"
#include "support/error.h"
#include "verdict/incumbent.h"

#include <stdlib.h>

/* Trace points are this share of the work so far apart, within limits. */
#define TRACE_SPACING 0.02
#define LEAST_TRACE_WORK 2e6
#define MOST_TRACE_WORK 5e8
/* Seconds beyond the time limit for which the ending's LP may run. */
#define GRACE 1.0

struct integer_solve {
    struct phase_context *context;
    const struct saddle_options *given_options;
    const struct lp_solver *lp_solver;
    /* Saved as it is. Objectives are as in search.h. */
    struct shown {
        double objective, bound;
        int64_t nodes, work, next_trace;
        int64_t earlier_iterations, earlier_nodes; /* from before this search */
        int32_t awaits_start, is_unbounded, is_complete, unused;
    } shown;
    double *x; /* the incumbent, or else the start */
    struct search_memory memory;

    bool has_begun, is_out_of_room;
    struct side_lp start;
    struct search *search;
    struct ending ending;
    double ending_began_at;
    struct pool pool;
};

static const struct shown NOTHING_SHOWN = {.objective = INFINITY, .bound = -INFINITY};

struct integer_solve *integer_solve_create(struct phase_context *context,
                                           const struct saddle_options *given_options,
                                           const struct lp_solver *lp_solver)
{
    struct integer_solve *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    *self = (struct integer_solve){context, given_options, lp_solver, .shown = NOTHING_SHOWN};
    self->x = NEW_ARRAY(&self->pool, double, context->answer.lp.columns);
    if (self->x)
        return self;
    integer_solve_free(self);
    return NULL;
}

void integer_solve_free(struct integer_solve *self)
{
    if (!self)
        return;
    side_lp_free(&self->start);
    search_free(self->search);
    ending_free(&self->ending);
    free(self->memory.anchor.bytes);
    free(self->memory.root_lp.bytes);
    pool_free(&self->pool);
    free(self);
}

bool integer_solve_has_begun(const struct integer_solve *self)
{
    return self->has_begun;
}

static const struct saddle_model *model_of(const struct integer_solve *self)
{
    return self->context->answer.matrix.model;
}

static bool has_point(const struct integer_solve *self)
{
    return self->shown.objective < INFINITY;
}

static void show_incumbent(struct integer_solve *self)
{
    struct answer *answer = &self->context->answer;
    copy_vector(answer->iterate.point.x, self->x, answer->lp.columns);
    fill_vector(answer->iterate.point.y, 0, answer->lp.rows);
    answer->has_basis = answer->has_ray = false;
    answer->conflict = NO_CONFLICT;
    answer->search = (struct search_standing){self->shown.nodes, self->shown.bound,
                                              .has_incumbent = has_point(self)};
    answer_evaluate(answer, self->context->threads);
}

/* For a point that has passed the check. Returns whether it is better. */
static bool take_if_better(struct integer_solve *self, const double *x, double objective)
{
    if (!(objective < self->shown.objective))
        return false;
    self->shown.objective = objective;
    memmove(self->x, x, (size_t)model_of(self)->columns * sizeof *x);
    show_incumbent(self);
    return true;
}

static bool try_point(struct integer_solve *self, double *x)
{
    return round_and_check(model_of(self), x) &&
           take_if_better(self, x, objective_at(model_of(self), x).value);
}

/* A better incumbent is a restart point, and so is the first point. */
static enum saddle_event add_trace_point(struct integer_solve *self, bool is_better)
{
    struct trace *trace = &self->context->trace;
    double work = (double)self->shown.work;
    bool is_first = trace->last.sequence == 0;
    trace->restarts += is_better && !is_first;
    trace_search(self->context);
    self->shown.next_trace =
        (int64_t)(work + clamp(TRACE_SPACING * work, LEAST_TRACE_WORK, MOST_TRACE_WORK));
    return is_better || is_first ? SADDLE_EVENT_RESTART : SADDLE_EVENT_PROGRESS;
}

static enum saddle_event begin(struct integer_solve *self, bool has_start)
{
    struct phase_context *context = self->context;
    self->shown.earlier_iterations = context->trace.iterations;
    self->shown.nodes = self->shown.earlier_nodes = context->answer.search.nodes;
    self->shown.awaits_start = has_start;
    copy_vector(self->x, context->answer.iterate.point.x, context->answer.lp.columns);
    bool is_feasible = has_start && !CHECKS_WITNESS && try_point(self, self->x);
    if (!is_feasible)
        show_incumbent(self);
    return add_trace_point(self, is_feasible);
}

/* The start's integers are kept, and its other columns solved anew. */
static struct activity_report complete_start(struct integer_solve *self, struct resources resources)
{
    struct side_lp *lp = &self->start;
    struct side_lp_task task = {model_of(self), self->given_options, .fixed_at = self->x};
    if (!lp->solver && !side_lp_begin(lp, self->lp_solver, task))
        return (struct activity_report){.event = SADDLE_EVENT_FAILED};
    struct activity_report report = side_lp_advance(lp, resources);
    report.standing = lp->result ? SADDLE_AFTER_STEP : SADDLE_SETTING_UP;
    if (report.event != SADDLE_EVENT_FAILED)
        report.event = SADDLE_EVENT_WORKING;
    if (!lp->result)
        return report;
    if (lp->result->feasible && try_point(self, lp->result->x))
        report.event = add_trace_point(self, true);
    side_lp_free(lp);
    self->shown.awaits_start = false;
    return report;
}

static bool create_search(struct integer_solve *self)
{
    struct search_task task = {
        model_of(self),         self->given_options, self->context->options.algorithm.presolve,
        self->lp_solver,        .cutoff = INFINITY,  .incumbent = has_point(self) ? self->x : NULL,
        .memory = &self->memory};
    task.witness = CHECKS_WITNESS && self->shown.awaits_start ? self->x : NULL;
    return (self->search = search_create(task)) != NULL;
}

static struct activity_report advance_search(struct integer_solve *self, struct resources resources)
{
    struct shown *shown = &self->shown;
    struct phase_context *context = self->context;
    if (!self->search && !create_search(self))
        return (struct activity_report){.event = SADDLE_EVENT_FAILED};
    struct search_report found = search_advance(self->search, resources);
    struct activity_report report = found.activity;
    if (report.event == SADDLE_EVENT_FAILED)
        return report;
    bool is_replaying = report.work < shown->work && report.event == SADDLE_EVENT_WORKING &&
                        report.phase == SADDLE_PHASE_BRANCH_AND_CUT;
    shown->work = more(shown->work, report.work);
    shown->bound = context->answer.search.bound = larger(shown->bound, found.bound);
    shown->nodes = context->answer.search.nodes =
        more(shown->nodes, shown->earlier_nodes + found.nodes);
    shown->is_unbounded |= found.is_unbounded;
    shown->is_complete = found.end == SEARCH_IS_COMPLETE;
    self->is_out_of_room = found.end == SEARCH_IS_OUT_OF_ROOM;
    context->trace.iterations =
        more(context->trace.iterations, shown->earlier_iterations + report.iterations);
    bool is_better = found.x && take_if_better(self, found.x, found.objective);
    bool is_due = report.phase == SADDLE_PHASE_BRANCH_AND_CUT
                      ? shown->work >= shown->next_trace
                      : report.event != SADDLE_EVENT_WORKING;
    report.event = is_better || is_due ? add_trace_point(self, is_better) : SADDLE_EVENT_WORKING;
    report.standing = report.event != SADDLE_EVENT_WORKING ? SADDLE_AFTER_STEP
                      : is_replaying                       ? SADDLE_SETTING_UP
                                                           : report.standing;
    return report;
}

static bool is_within_gap(const struct phase_context *context, double objective, double bound)
{
    double offset = context->answer.norms.offset;
    bound = smaller(bound, objective);
    return objective < INFINITY &&
           (objective - bound <= context->options.mip_absolute_gap ||
            saddle_mip_gap(objective + offset, bound + offset) <= context->options.mip_gap);
}

static enum saddle_status verdict_so_far(const struct integer_solve *self, double seconds)
{
    const struct phase_context *context = self->context;
    const struct shown *shown = &self->shown;
    if (shown->is_unbounded && has_point(self))
        return SADDLE_DUAL_INFEASIBLE;
    if (is_within_gap(context, shown->objective, shown->bound))
        return SADDLE_OPTIMAL;
    if (shown->is_complete)
        return shown->bound == INFINITY ? SADDLE_PRIMAL_INFEASIBLE : SADDLE_NUMERICAL_ERROR;
    if (shown->nodes >= context->options.node_limit || self->is_out_of_room)
        return SADDLE_NODE_LIMIT;
    if (context->trace.iterations >= context->options.iteration_limit)
        return SADDLE_ITERATION_LIMIT;
    return seconds >= context->options.time_limit ? SADDLE_TIME_LIMIT : SADDLE_IN_PROGRESS;
}

/* The search's memory is given back, since its anchor is all that a checkpoint needs. */
static bool begin_ending(struct integer_solve *self, enum saddle_status verdict, double seconds)
{
    struct search_standing *standing = &self->context->answer.search;
    bool ok = !self->search || search_remember(self->search);
    search_free(self->search);
    self->search = NULL;
    side_lp_free(&self->start);
    self->ending_began_at = seconds;
    standing->is_out_of_room = self->is_out_of_room;
    standing->is_unbounded = self->shown.is_unbounded;
    return ok && ending_begin(&self->ending, self->context, self->lp_solver, verdict);
}

struct activity_report integer_solve_advance(struct integer_solve *self, bool has_start,
                                             double seconds)
{
    struct phase_context *context = self->context;
    struct resources resources = {context->threads, context->memory.most,
                                  context->options.iteration_limit - self->shown.earlier_iterations,
                                  context->options.node_limit - self->shown.earlier_nodes};
    struct activity_report report = quiet_activity();
    enum saddle_status verdict = SADDLE_IN_PROGRESS;
    if (!self->has_begun && self->shown.next_trace == 0) {
        report.event = begin(self, has_start);
        report.standing = SADDLE_AFTER_STEP;
    } else if (!self->has_begun) {
        show_incumbent(self);
        report.standing = SADDLE_SETTING_UP;
    } else if (self->ending.verdict != SADDLE_IN_PROGRESS) {
        bool is_late = seconds > larger(context->options.time_limit, self->ending_began_at) + GRACE;
        report.event = ending_advance(&self->ending, resources, is_late, &report.memory);
    } else if ((verdict = verdict_so_far(self, seconds)) != SADDLE_IN_PROGRESS) {
        report.event = begin_ending(self, verdict, seconds) ? report.event : SADDLE_EVENT_FAILED;
    } else if (self->shown.awaits_start && !CHECKS_WITNESS) {
        report = complete_start(self, resources);
        report.name = "setting_up";
        report.phase = SADDLE_PHASE_BRANCH_AND_CUT;
        report.reason = REASON_INTEGERS;
    } else {
        report = advance_search(self, resources);
    }
    self->has_begun = true;
    context->memory.wanted = fewer(report.memory, context->memory.most);
    return report;
}

void integer_solve_archive(struct integer_solve *self, struct archive *archive)
{
    struct shown *shown = &self->shown;
    if (self->search && !search_remember(self->search))
        archive->failed = !out_of_memory(archive->error);
    ARCHIVE_VALUE(archive, *shown);
    archive_require(
        archive,
        (uint64_t)(shown->nodes | shown->work | shown->earlier_iterations | shown->earlier_nodes) >>
                56 ==
            0,
        "is inconsistent");
    archive_sparse(archive, self->x, model_of(self)->columns);
    saved_bytes_archive(&self->memory.anchor, archive);
    saved_bytes_archive(&self->memory.root_lp, archive);
    if (archive->loading && archive->failed) {
        *shown = NOTHING_SHOWN;
        self->memory.anchor.size = self->memory.root_lp.size = 0;
    }
}

bool integer_solve_stays_ended(struct integer_solve *self, enum saddle_status verdict,
                               double seconds)
{
    const struct answer *answer = &self->context->answer;
    bool wants_conflict = verdict == SADDLE_PRIMAL_INFEASIBLE &&
                          answer->conflict != CONFLICT_MINIMAL &&
                          self->context->options.conflict == EFFORT_ON;
    bool lacks_prices = verdict == SADDLE_OPTIMAL && !answer->search.has_prices &&
                        seconds < self->context->options.time_limit;
    return verdict != SADDLE_IN_PROGRESS && verdict == verdict_so_far(self, seconds) &&
           !wants_conflict && !lacks_prices;
}
