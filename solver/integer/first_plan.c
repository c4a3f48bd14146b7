#include "integer/first_plan.h"

/* The root's LP takes long if it needs more work than this, and so many passes over the problem. */
#define LONG_ROOT 4e9
#define LONG_PASSES 4000
/* As shares of that: the rough solve, and the patience of the local search. */
#define SHARE_OF_ROUGH_SOLVE 0.05
#define SHARE_OF_LOCAL_SEARCH 0.15
#define ROUGH_TOLERANCE 1e-4
#define FREE_SHARE 0.02
enum {
    PASSES_OF_JUMPS = 200,
    WORK_PER_PIECE = 20000000
};

static double long_root(const struct crew *crew)
{
    return larger(LONG_ROOT, LONG_PASSES * (double)size_of_problem(&crew->problem));
}

bool first_plan_is_due(const struct crew *crew, int64_t tried, int64_t root_work)
{
    return crew->task->depth == 0 && crew->counts->iterations == 0 &&
           crew->problem.integer_count > 0 &&
           (tried == BY_JUMPS || (tried == BY_ROUGH_POINT && (double)root_work > long_root(crew)));
}

static bool advance_jumps(struct first_plan *self)
{
    struct subproblem *lead = crew_lead(self->crew);
    int64_t most = PASSES_OF_JUMPS * size_of_problem(&lead->problem);
    if (!self->jump.x && !jump_create(&self->jump, &lead->domain))
        return false;
    bool is_feasible = jump_advance(&self->jump, fewer(most, self->work + WORK_PER_PIECE));
    if (is_feasible)
        incumbent_offer(&lead->incumbent, self->jump.x);
    self->work = self->jump.work;
    self->has_ended = is_feasible || self->work >= most;
    return true;
}

/* The lead's point is free until its first node. */
static bool fix_near(struct first_plan *self, const struct saddle_result *rough)
{
    struct subproblem *lead = crew_lead(self->crew);
    copy_vector(lead->point.x, rough->x, lead->problem.columns);
    return local_search_begin(
        &self->local, self->crew->task,
        (struct choice_of_neighbourhood){&ROUNDED_POINT, .free_share = FREE_SHARE},
        (struct surroundings){lead, .bound = -INFINITY},
        (int64_t)(SHARE_OF_LOCAL_SEARCH * long_root(self->crew)));
}

static bool advance_rough_solve(struct first_plan *self, struct resources resources)
{
    struct saddle_error no_memory;
    const struct search_task *task = self->crew->task;
    struct saddle_options options = {.algorithm.method = METHOD_HALPERN,
                                     .tolerance = ROUGH_TOLERANCE,
                                     .crossover = EFFORT_OFF,
                                     .conflict = EFFORT_OFF,
                                     .algorithm.kernels = task->options->algorithm.kernels};
    if (!self->rough)
        self->rough =
            task->lp_solver->create(self->crew->problem.model, &options, (struct saddle_span){0});
    if (!self->rough)
        return false;
    struct activity_report report = task->lp_solver->advance(self->rough, resources);
    self->work = self->rough_work = report.work;
    if (report.event != SADDLE_EVENT_DONE &&
        (double)report.work < SHARE_OF_ROUGH_SOLVE * long_root(self->crew))
        return report.event != SADDLE_EVENT_FAILED;
    struct saddle_result *rough = task->lp_solver->result(self->rough, &no_memory);
    task->lp_solver->free(self->rough);
    self->rough = NULL;
    bool ok = rough && fix_near(self, rough);
    saddle_result_free(rough);
    return ok;
}

static bool advance_local_search(struct first_plan *self, struct resources resources)
{
    struct local_search *local = &self->local;
    local->until = local->work + WORK_PER_PIECE;
    local_search_take_turn(local, resources.memory);
    local_search_deliver(local, &crew_lead(self->crew)->incumbent);
    self->work = self->rough_work + local->work;
    self->has_ended = local->has_ended || local->has_improved;
    return !local->failed;
}

bool first_plan_advance(struct first_plan *self, struct resources resources)
{
    return self->way == BY_JUMPS ? advance_jumps(self)
           : self->local.model   ? advance_local_search(self, resources)
                                 : advance_rough_solve(self, resources);
}

void first_plan_free(struct first_plan *self)
{
    if (self->rough)
        self->crew->task->lp_solver->free(self->rough);
    jump_free(&self->jump);
    local_search_free(&self->local);
    *self = (struct first_plan){0};
}
