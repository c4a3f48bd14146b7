#include "integer/search.h"

#include "integer/crew.h"
#include "integer/first_plan.h"
#include "integer/propagation/witness.h"
#include "integer/restarts.h"
#include "model/model.h"
#include "verdict/incumbent.h"

#include <stdlib.h>

/* Between two anchors lies this share of the work so far, within limits, and more for each byte of
 * the last one. */
#define ANCHOR_SPACING 0.5
#define LEAST_WORK_PER_ANCHOR 1e8
#define MOST_WORK_PER_ANCHOR 2e9
enum {
    WORK_PER_BYTE = 200,
    /* An anchor of any other layout is given up. */
    ANCHOR_LAYOUT = 1
};

struct search {
    struct search_task task;
    struct reduction reduction;
    struct restarts restarts;
    enum search_stage {
        PRESOLVING,
        SEEKING_PLAN,
        SOLVING_ROOT,
        WALKING,
        ENDED_EARLY /* before the walk */
    } stage;
    bool awaits_anchor; /* it is being restored */
    struct first_plan first_plan;
    struct saddle_solver *root;
    int64_t root_work; /* so far */
    struct crew crew;
    /* Saved as it is. */
    struct search_record {
        struct search_counts counts;
        int64_t plans_tried;
        int64_t is_unbounded;
    } record;
    double *x, objective; /* the incumbent as it has been reported */
    int64_t next_anchor;
    struct pool pool;
};

static const struct searcher SEARCHER = {search_create, search_advance, search_free};

static void show(struct search *self, const double *x, double objective)
{
    memmove(self->x, x, (size_t)self->task.model->columns * sizeof *x);
    self->objective = objective;
}

static bool begin_presolve(struct search *self)
{
    const struct search_task *task = &self->task;
    enum presolve_effort effort = task->depth > 0 ? BRIEF_PRESOLVE : FULL_PRESOLVE;
    return reduction_create(&self->reduction, task->model, task->presolves ? effort : NO_PRESOLVE,
                            task->witness);
}

struct search *search_create(struct search_task task)
{
    struct search *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    task.searcher = &SEARCHER;
    *self = (struct search){task, .awaits_anchor = task.memory && task.memory->anchor.size > 0,
                            .objective = INFINITY};
    self->x = NEW_ARRAY(&self->pool, double, task.model->columns);
    if (self->x && begin_presolve(self))
        return self;
    search_free(self);
    return NULL;
}

void search_free(struct search *self)
{
    if (!self)
        return;
    self->task.lp_solver->free(self->root);
    first_plan_free(&self->first_plan);
    crew_free(&self->crew);
    reduction_free(&self->reduction);
    restarts_free(&self->restarts);
    pool_free(&self->pool);
    free(self);
}

static bool set_up(struct search *self)
{
    struct saddle_model *model = self->reduction.model;
    crew_free(&self->crew);
    if (self->record.is_unbounded)
        fill_vector(model->objective, 0, model->columns);
    return crew_create(&self->crew, &self->task, &self->reduction, &self->record.counts);
}

/* What is needed before the problem is known. */
static bool archive_heading(struct search *self, struct archive *archive)
{
    int64_t layout = ANCHOR_LAYOUT;
    struct search_counts *counts = &self->record.counts;
    ARCHIVE_VALUE(archive, layout);
    if (!archive_require(archive, layout == ANCHOR_LAYOUT, "has another layout"))
        return false;
    ARCHIVE_VALUE(archive, self->record);
    restarts_archive(&self->restarts, archive);
    return archive_require(archive, counts_are_sound(*counts), "is inconsistent");
}

static void archive_body(struct search *self, struct archive *archive)
{
    int32_t flags[] = {self->stage == WALKING, self->objective < INFINITY};
    ARCHIVE_VALUE(archive, flags);
    if (flags[1])
        archive_sparse(archive, self->x, self->task.model->columns);
    if (flags[1] && archive->loading && !archive->failed)
        self->objective = objective_at(self->task.model, self->x).value;
    if (self->objective < INFINITY && archive->loading && !archive->failed)
        crew_take_incumbent(&self->crew, self->x);
    if (flags[0])
        crew_archive(&self->crew, archive);
    if (!archive->failed)
        self->stage = flags[0] ? WALKING : SOLVING_ROOT;
}

/* A search that is being restored reads the heading first, and the whole once it has caught up with
 * the restarts. */
static bool load_anchor(struct search *self, struct saddle_error *error)
{
    struct archive archive;
    struct saddle_span span = saved_bytes_span(&self->task.memory->anchor);
    archive_for_loading(&archive, saddle_span_source(&span), error);
    if (!archive_heading(self, &archive))
        return false;
    if (restart_is_pending(&self->restarts))
        return true;
    if (self->awaits_anchor && !set_up(self))
        return false;
    archive_body(self, &archive);
    double work = (double)self->record.counts.work;
    self->awaits_anchor &= archive.failed;
    self->next_anchor = (int64_t)(work + clamp(ANCHOR_SPACING * work, LEAST_WORK_PER_ANCHOR,
                                               MOST_WORK_PER_ANCHOR)) +
                        WORK_PER_BYTE * self->task.memory->anchor.size;
    return !archive.failed;
}

static bool drop_anchor(struct search *self)
{
    struct saddle_error error;
    struct archive archive;
    if (!self->task.memory)
        return true;
    archive_for_saving(&archive, saved_bytes_sink(&self->task.memory->anchor), &error);
    archive_heading(self, &archive);
    archive_body(self, &archive);
    return !archive.failed && load_anchor(self, &error);
}

static void forget_root(struct search *self)
{
    self->task.lp_solver->free(self->root);
    self->root = NULL;
    if (!self->task.memory)
        return;
    free(self->task.memory->root_lp.bytes);
    self->task.memory->root_lp = (struct saved_bytes){0};
}

static bool begin_root(struct search *self)
{
    forget_root(self);
    if (!set_up(self))
        return false;
    if (self->objective == INFINITY && self->task.incumbent)
        show(self, self->task.incumbent,
             objective_at(self->task.model, self->task.incumbent).value);
    if (self->objective < INFINITY)
        crew_take_incumbent(&self->crew, self->x);
    self->stage = SOLVING_ROOT;
    return drop_anchor(self);
}

/* For an anchor that makes no sense. */
static bool begin_anew(struct search *self)
{
    crew_free(&self->crew);
    restarts_free(&self->restarts);
    reduction_free(&self->reduction);
    self->record = (struct search_record){0};
    self->objective = INFINITY;
    self->awaits_anchor = false;
    return begin_presolve(self);
}

static bool end_presolve(struct search *self)
{
    struct saddle_error error = {.code = SADDLE_NO_MEMORY};
    if (self->reduction.is_infeasible) {
        self->stage = ENDED_EARLY;
        return true;
    }
    if (restart_is_pending(&self->restarts))
        return restart_reduction(&self->restarts, &self->reduction) || begin_anew(self);
    if (self->awaits_anchor)
        return load_anchor(self, &error) || (error.code != SADDLE_NO_MEMORY && begin_anew(self));
    return begin_root(self);
}

static void show_crew(struct search *self)
{
    const struct incumbent *incumbent = &crew_lead(&self->crew)->incumbent;
    if (incumbent->objective < self->objective)
        show(self, incumbent->x, incumbent->objective);
}

static bool wants_first_plan(const struct search *self)
{
    return first_plan_is_due(&self->crew, self->record.plans_tried, self->root_work);
}

static bool advance_first_plan(struct search *self, struct resources resources)
{
    struct first_plan *plan = &self->first_plan;
    if (!first_plan_advance(plan, resources))
        return false;
    show_crew(self);
    if (!plan->has_ended)
        return true;
    self->record.counts.work += plan->work;
    self->record.plans_tried++;
    self->stage = SOLVING_ROOT;
    first_plan_free(plan);
    return drop_anchor(self);
}

/* From anything short of a vertex, the walk's own simplex method starts from nothing. */
static bool end_root(struct search *self, const struct saddle_result *root, int64_t work)
{
    self->record.counts.work += work;
    self->record.counts.iterations += root->iterations;
    if (root->status == SADDLE_PRIMAL_INFEASIBLE) {
        REQUIRE_OF_WITNESS(self->reduction.witness, false, "the root's LP");
        self->stage = ENDED_EARLY;
        return true;
    }
    if (root->status == SADDLE_DUAL_INFEASIBLE && !self->record.is_unbounded) {
        self->record.is_unbounded = true;
        self->stage = ENDED_EARLY;
        return self->objective < INFINITY || self->task.depth > 0 || begin_root(self);
    }
    self->stage = WALKING;
    return crew_start(&self->crew, root, work) && drop_anchor(self);
}

static struct activity_report advance_root(struct search *self, struct resources resources)
{
    const struct lp_solver *lp = self->task.lp_solver;
    struct saddle_options options = *self->task.options;
    struct saddle_error no_memory;
    options.crossover = EFFORT_ON;
    options.conflict = EFFORT_OFF;
    if (!self->root)
        self->root = lp->create(self->reduction.model, &options,
                                self->task.memory ? saved_bytes_span(&self->task.memory->root_lp)
                                                  : (struct saddle_span){0});
    if (!self->root)
        return (struct activity_report){.event = SADDLE_EVENT_FAILED};
    struct activity_report report = lp->advance(self->root, resources);
    self->root_work = report.work;
    if (report.event == SADDLE_EVENT_DONE && wants_first_plan(self))
        report.event = SADDLE_EVENT_WORKING;
    if (report.event != SADDLE_EVENT_DONE)
        return report;
    struct saddle_result *root = lp->result(self->root, &no_memory);
    forget_root(self);
    report.event =
        root && end_root(self, root, report.work) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    report.standing = SADDLE_AFTER_STEP;
    report.iterations = report.work = report.memory = self->root_work = 0;
    saddle_result_free(root);
    return report;
}

static bool restart(struct search *self)
{
    const struct subproblem *lead = crew_lead(&self->crew);
    bool ok = restarts_add(&self->restarts, lead);

    self->reduction.witness = improving_witness(lead) ? self->reduction.witness : NULL;
    crew_free(&self->crew);
    self->stage = PRESOLVING;
    return ok;
}

static bool advance_walk(struct search *self, struct resources resources,
                         enum saddle_standing *standing)
{
    struct crew *crew = &self->crew;
    bool wants_restart = self->task.presolves && !crew->is_in_round && crew_wants_restart(crew);
    bool wants_anchor = self->task.memory && (self->record.counts.work >= self->next_anchor ||
                                              crew_wants_to_grow(crew, resources));
    if (crew_is_over(crew))
        return true;
    if (wants_restart && crew_is_at_rest(crew))
        return restart(self);
    if (wants_anchor && crew_is_at_rest(crew)) {
        *standing = SADDLE_AFTER_STEP;
        return (!crew_wants_to_grow(crew, resources) || crew_grow(crew)) && drop_anchor(self);
    }
    bool ok = crew_advance(crew, resources, wants_restart || wants_anchor);
    if (!crew->is_in_round)
        show_crew(self);
    return ok;
}

static void report_on_walk(const struct search *self, struct resources resources,
                           struct search_report *report)
{
    const struct crew *crew = &self->crew;
    report->end = crew_is_over(crew) || (report->is_unbounded && report->x) ? SEARCH_IS_COMPLETE
                  : crew_is_out_of_room(crew, resources)                    ? SEARCH_IS_OUT_OF_ROOM
                                                                            : SEARCH_GOES_ON;
    report->bound = crew_bound(crew);
    if (report->is_unbounded && (report->x || report->bound < INFINITY))
        report->bound = -INFINITY;
}

static struct search_report report_on(const struct search *self, struct resources resources,
                                      struct activity_report activity)
{
    struct search_counts counts =
        self->awaits_anchor ? (struct search_counts){0} : self->record.counts;
    struct search_report report = {
        activity,     .x = self->objective < INFINITY ? self->x : NULL, self->objective, -INFINITY,
        counts.nodes, self->record.is_unbounded && !self->awaits_anchor};
    if (activity.event == SADDLE_EVENT_FAILED)
        return report;
    if (self->stage == WALKING)
        report_on_walk(self, resources, &report);
    if (self->stage == ENDED_EARLY) {
        report.end = SEARCH_IS_COMPLETE;
        report.bound = report.is_unbounded && report.x ? -INFINITY : INFINITY;
    }
    report.activity.memory += crew_bytes(&self->crew, self->reduction.model, resources);
    report.activity.iterations += counts.iterations;
    report.activity.work += counts.work;
    return report;
}

struct activity_report quiet_activity(void)
{
    return (struct activity_report){SADDLE_EVENT_WORKING, SADDLE_WITHIN_STEP,
                                    saddle_phase_name(SADDLE_PHASE_BRANCH_AND_CUT),
                                    SADDLE_PHASE_BRANCH_AND_CUT, .reason = REASON_INTEGERS};
}

struct search_report search_advance(struct search *self, struct resources resources)
{
    struct activity_report activity = quiet_activity();
    struct resources left = resources;
    bool ok = true;
    left.memory =
        more(0, resources.memory - crew_bytes(&self->crew, self->reduction.model, resources));
    if (self->stage == SOLVING_ROOT && wants_first_plan(self)) {
        self->first_plan =
            (struct first_plan){&self->crew, .way = (enum first_plan_way)self->record.plans_tried};
        self->stage = SEEKING_PLAN;
    }
    if (self->stage == PRESOLVING) {
        activity.standing = SADDLE_SETTING_UP;
        activity.name = "presolving";
        ok = self->reduction.is_done ? end_presolve(self)
                                     : reduction_advance(&self->reduction, resources.threads);
        self->record.counts.work += self->awaits_anchor ? 0 : self->reduction.work;
        self->reduction.work = 0;
    } else if (self->stage == SEEKING_PLAN) {
        ok = advance_first_plan(self, left);
        activity.work = self->root_work + self->first_plan.work;
    } else if (self->stage == SOLVING_ROOT) {
        activity = advance_root(self, left);
    } else if (self->stage == WALKING) {
        ok = advance_walk(self, resources, &activity.standing);
    }
    activity.event = ok ? activity.event : SADDLE_EVENT_FAILED;
    return report_on(self, resources, activity);
}

bool search_remember(struct search *self)
{
    return !self->root || self->task.lp_solver->save(self->root, &self->task.memory->root_lp);
}
