#include "integer/search.h"

#include "integer/propagation/witness.h"
#include "integer/walk.h"
#include "model/model.h"

#include <stdlib.h>

enum {
    /* Between two anchors: at the least, and for each byte of the last one. */
    LEAST_WORK_PER_ANCHOR = 100000000,
    WORK_PER_BYTE = 200,
    /* The tree and its anchor may each have room to double, and the caller copies the anchor for
     * its snapshots. */
    OWN_COPIES = 4,
    ALL_COPIES = 8,
    LEAST_ROOM = 1 << 20
};
/* From this share of its room, the tree is walked depth first. */
#define NEARLY_FULL 0.8

struct search {
    struct search_task task;
    struct reduction reduction;
    enum {
        PRESOLVING,
        SOLVING_ROOT,
        WALKING,
        ENDED_EARLY /* before the walk */
    } stage;
    struct saddle_solver *root;
    struct subproblem subproblem;
    struct walk walk;
    bool is_unbounded;
    int64_t next_anchor;
};

struct search *search_create(struct search_task task)
{
    struct search *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->task = task;
    if (reduction_create(&self->reduction, task.model, task.presolves, task.witness))
        return self;
    search_free(self);
    return NULL;
}

void search_free(struct search *self)
{
    if (!self)
        return;
    self->task.lp_solver->free(self->root);
    walk_free(&self->walk);
    subproblem_free(&self->subproblem);
    reduction_free(&self->reduction);
    free(self);
}

/* Saved as it is. */
struct anchor_heading {
    struct search_counts counts;
    int32_t is_walking, is_unbounded, has_incumbent, unused;
};

static bool set_up(struct search *self, bool is_unbounded)
{
    struct saddle_model *model = self->reduction.model;
    walk_free(&self->walk);
    subproblem_free(&self->subproblem);
    self->walk = (struct walk){0};
    self->is_unbounded = is_unbounded;
    if (is_unbounded)
        fill_vector(model->objective, 0, model->columns);
    return subproblem_create(&self->subproblem, &self->reduction) &&
           walk_create(&self->walk, &self->subproblem);
}

static void archive_search(struct search *self, struct archive *archive,
                           struct anchor_heading heading)
{
    struct incumbent *incumbent = &self->subproblem.incumbent;
    if (heading.has_incumbent)
        archive_sparse(archive, incumbent->x, self->task.model->columns);
    if (heading.has_incumbent && archive->loading)
        incumbent_take(incumbent, incumbent->x);
    if (heading.is_walking)
        walk_archive(&self->walk, archive);
}

/* A search that has just been presolved is set up first. */
static bool load_anchor(struct search *self, struct saddle_error *error)
{
    struct archive archive;
    struct saddle_span span = saved_bytes_span(&self->task.memory->anchor);
    struct anchor_heading heading = {0};
    archive_for_loading(&archive, saddle_span_source(&span), error);
    ARCHIVE_VALUE(&archive, heading);
    struct search_counts *counts = &heading.counts;
    if (!archive_require(&archive,
                         (uint64_t)(counts->work | counts->iterations | counts->nodes) >> 56 == 0,
                         "is inconsistent") ||
        (self->stage == PRESOLVING && !set_up(self, heading.is_unbounded)))
        return false;
    archive_search(self, &archive, heading);
    self->stage = archive.failed ? self->stage : heading.is_walking ? WALKING : SOLVING_ROOT;
    self->subproblem.counts = *counts;
    self->next_anchor =
        counts->work + LEAST_WORK_PER_ANCHOR + WORK_PER_BYTE * self->task.memory->anchor.size;
    return !archive.failed;
}

static bool drop_anchor(struct search *self)
{
    struct saddle_error error;
    struct archive archive;
    struct anchor_heading heading = {self->subproblem.counts, self->stage == WALKING,
                                     self->is_unbounded,
                                     .has_incumbent = has_incumbent(&self->subproblem.incumbent)};
    archive_for_saving(&archive, saved_bytes_sink(&self->task.memory->anchor), &error);
    ARCHIVE_VALUE(&archive, heading);
    archive_search(self, &archive, heading);
    free(self->task.memory->root_lp.bytes);
    self->task.memory->root_lp = (struct saved_bytes){0};
    return !archive.failed && load_anchor(self, &error);
}

static bool begin(struct search *self)
{
    if (!set_up(self, false))
        return false;
    if (self->task.incumbent)
        incumbent_take(&self->subproblem.incumbent, self->task.incumbent);
    self->stage = SOLVING_ROOT;
    return drop_anchor(self);
}

/* An anchor that makes no sense is given up. */
static bool end_presolve(struct search *self)
{
    struct saddle_error error = {.code = SADDLE_NO_MEMORY};
    if (self->reduction.is_infeasible) {
        self->stage = ENDED_EARLY;
        return true;
    }
    if (self->task.memory->anchor.size == 0)
        return begin(self);
    return load_anchor(self, &error) || (error.code != SADDLE_NO_MEMORY && begin(self));
}

/* From anything short of a vertex, the walk's own simplex method starts from nothing. */
static bool end_root(struct search *self, const struct saddle_result *root, int64_t work)
{
    struct subproblem *subproblem = &self->subproblem;
    struct search_counts counts = subproblem->counts;
    counts.work += work;
    counts.iterations += root->iterations;
    subproblem->counts = counts;
    if (root->status == SADDLE_PRIMAL_INFEASIBLE) {
        REQUIRE_OF_WITNESS(subproblem->witness, false, "the root's LP");
        self->stage = ENDED_EARLY;
        return true;
    }
    if (root->status == SADDLE_DUAL_INFEASIBLE && !self->is_unbounded) {
        bool ok = set_up(self, true);
        subproblem->counts = counts;
        self->stage = self->task.incumbent ? ENDED_EARLY : SOLVING_ROOT;
        return ok && (self->stage == ENDED_EARLY || drop_anchor(self));
    }
    self->stage = WALKING;
    return relaxation_start(&subproblem->relaxation, root->column_status, root->row_status) &&
           drop_anchor(self);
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
                                saved_bytes_span(&self->task.memory->root_lp));
    if (!self->root)
        return (struct activity_report){.event = SADDLE_EVENT_FAILED};
    struct activity_report report = lp->advance(self->root, resources);
    if (report.event != SADDLE_EVENT_DONE)
        return report;
    struct saddle_result *root = lp->result(self->root, &no_memory);
    lp->free(self->root);
    self->root = NULL;
    report.event =
        root && end_root(self, root, report.work) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    report.standing = SADDLE_AFTER_STEP;
    report.iterations = report.work = report.memory = 0;
    saddle_result_free(root);
    return report;
}

/* What it needs beyond the estimate for the given model, which covers one solve of an LP. */
static int64_t bytes_beside_tree(const struct search *self)
{
    const struct relaxation *relaxation = &self->subproblem.relaxation;
    const struct saddle_model *model =
        relaxation->model ? relaxation->model : self->reduction.model;
    return saddle_memory_estimate(model->rows, model->columns, model_nonzeros(model)) +
           (relaxation->basis ? lu_extra_bytes(&relaxation->basis->stages.tableau.lu) : 0);
}

static double share_of_room(const struct search *self, struct resources resources)
{
    int64_t room = resources.memory - bytes_beside_tree(self);
    return (double)(ALL_COPIES * tree_bytes(&self->walk.tree)) / (double)more(room, LEAST_ROOM);
}

static bool advance_walk(struct search *self, struct resources resources,
                         enum saddle_standing *standing)
{
    struct subproblem *subproblem = &self->subproblem;
    if (subproblem->relaxation.outcome == LP_RUNNING) {
        relaxation_advance(&subproblem->relaxation, resources.iteration_limit);
    } else if (is_between_visits(&self->walk) && subproblem->counts.work >= self->next_anchor) {
        *standing = SADDLE_AFTER_STEP;
        return drop_anchor(self);
    } else if (!walk_is_over(&self->walk)) {
        walk_step(&self->walk, share_of_room(self, resources) > NEARLY_FULL);
    }
    return !subproblem_has_failed(subproblem);
}

/* Where objectives come in steps, a bound between two holds for the next. */
static double bound_of_walk(const struct search *self)
{
    const struct mip *problem = &self->subproblem.problem;
    double bound = walk_bound(&self->walk), step = problem->objective_step;
    double steps = (bound - problem->model->offset) / step;
    if (step == 0 || isinf(bound))
        return bound;
    return larger(bound, problem->model->offset +
                             step * ceil(steps - DOUBTFUL_SHARE - 1e-9 * fabs(steps)));
}

static void report_on_walk(const struct search *self, struct resources resources,
                           struct search_report *report)
{
    report->end = walk_is_over(&self->walk) || (self->is_unbounded && report->x)
                      ? SEARCH_IS_COMPLETE
                  : share_of_room(self, resources) > 1 ? SEARCH_IS_OUT_OF_ROOM
                                                       : SEARCH_GOES_ON;
    report->bound = bound_of_walk(self);
    if (self->is_unbounded && (report->x || report->bound < INFINITY))
        report->bound = -INFINITY;
}

static struct search_report report_on(const struct search *self, struct resources resources,
                                      struct activity_report activity)
{
    const struct subproblem *subproblem = &self->subproblem;
    struct search_report report = {activity, .objective = INFINITY, .bound = -INFINITY,
                                   .nodes = subproblem->counts.nodes,
                                   .is_unbounded = self->is_unbounded};
    if (activity.event == SADDLE_EVENT_FAILED)
        return report;
    if (subproblem->incumbent.x && has_incumbent(&subproblem->incumbent)) {
        report.x = subproblem->incumbent.x;
        report.objective = subproblem->incumbent.objective;
    }
    if (self->stage == WALKING)
        report_on_walk(self, resources, &report);
    if (self->stage == ENDED_EARLY) {
        report.end = SEARCH_IS_COMPLETE;
        report.bound = self->is_unbounded && self->task.incumbent ? -INFINITY : INFINITY;
    }
    /* In steps of a megabyte, so that the caller is not asked at every node. */
    int64_t for_tree = (OWN_COPIES * tree_bytes(&self->walk.tree) / LEAST_ROOM + 1) * LEAST_ROOM;
    report.activity.memory += bytes_beside_tree(self) + for_tree;
    report.activity.iterations += subproblem->counts.iterations;
    report.activity.work += subproblem->counts.work;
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
    bool ok = true;
    if (self->stage == PRESOLVING) {
        activity.standing = SADDLE_SETTING_UP;
        activity.name = "presolving";
        ok = self->reduction.is_done ? end_presolve(self) : reduction_advance(&self->reduction);
    } else if (self->stage == SOLVING_ROOT) {
        struct resources left = resources;
        left.memory = more(0, resources.memory - bytes_beside_tree(self));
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
