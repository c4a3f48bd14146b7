/* What changes from one epoch to the next: the anchor, the metric and the working set. */
#include "driver/solver.h"

#include "adaptation.h"
#include "support/numeric.h"
#include "support/parallel.h"

/* Refitting the scales and the working set waits for this many whole iterations' worth of work. */
#define WORK_BETWEEN_REFITS 30
/* The search for a feasible point may take this multiple of the work so far, and at least the
 * second. */
enum {
    FEASIBILITY_WORK_FACTOR = 10,
    LEAST_FEASIBILITY_WORK = 500000000
};

static void multiply_vectors(double *out, const double *a, const double *b, int32_t count,
                             int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        out[k] = a[k] * b[k];
}

static bool rescale(struct saddle_solver *solver)
{
    const struct lp *lp = &solver->problem.lp;
    struct point magnitudes = solver->spare.point;
    if (!solver->options.algorithm.scaling)
        return run_rescale(&solver->run, solver->scales, NULL);
    multiply_vectors(magnitudes.x, solver->magnitudes.x, solver->emphasis.x, lp->columns,
                     threads_of(solver));
    multiply_vectors(magnitudes.y, solver->magnitudes.y, solver->emphasis.y, lp->rows,
                     threads_of(solver));
    scales_from_magnitudes(&solver->problem, magnitudes, solver->scales, threads_of(solver));
    return run_rescale(&solver->run, solver->scales, &magnitudes);
}

static void start_run(struct saddle_solver *solver)
{
    run_start(&solver->run, solver->anchor.point, solver->course.weight.value, solver->course.step);
    solver->has_candidate = false;
}

bool begin_epoch(struct saddle_solver *solver)
{
    struct working_set *set = &solver->working_set;
    if (!working_set_build(set, &solver->problem, solver->anchor.point.x, solver->spare.point,
                           threads_of(solver)) ||
        !run_open(&solver->run, solver->method, set->in_use ? &set->problem : &solver->problem,
                  set->in_use) ||
        !rescale(solver))
        return false;
    start_run(solver);
    return true;
}

void move_anchor(struct saddle_solver *solver)
{
    iterate_copy(&solver->problem.lp, &solver->anchor, &solver->current, threads_of(solver));
    if (has_own_landmark(solver))
        iterate_copy(&solver->problem.lp, &solver->landmark, &solver->current, threads_of(solver));
    solver->course.anchor_primal_error = solver->errors.primal;
    solver->course.anchor_dual_error = solver->errors.dual;
}

static void adapt_primal_weight(struct saddle_solver *solver)
{
    struct run *run = &solver->run;
    struct point reached =
        run->partial ? run->method->candidate(run->state, LAST_ITERATE) : solver->current.point;
    struct movement movement = {&run->epoch.problem->lp, run->epoch.metric.scales,
                                run->epoch.anchor, reached};
    struct standing standing = {&solver->problem.lp, solver->scales, &solver->current};
    primal_weight_update(&solver->course.weight, movement,
                         solver->course.diverging ? NULL : &standing, threads_of(solver));
    /* The next epoch's gap is compared with this one's, so both must be in one norm. */
    if (!run->method->fixed_point_error && !run->method->normalized_gap)
        solver->course.reference = gap_of_current(solver);
}

bool restart(struct saddle_solver *solver, enum restart_cause cause)
{
    const struct algorithm_options *options = &solver->options.algorithm;
    struct course *course = &solver->course;
    bool adaptive = options->primal_weight_rule == WEIGHT_ADAPTIVE;
    bool refit =
        is_anchored(options->method) && cause == RESTART_BY_RULE &&
        course->work - course->refitted_at_work >= WORK_BETWEEN_REFITS * solver->problem.work;
    /* The ray that diverging iterates follow depends on the scales, which must then keep still. */
    bool rescaled = refit && adaptive && options->scaling && !course->diverging;
    if (rescaled)
        adapt_emphasis(&solver->problem.lp, solver->emphasis, solver->magnitudes, solver->scales,
                       solver->anchor.point, solver->current.point, threads_of(solver));
    if (adaptive)
        adapt_primal_weight(solver);
    bool rebuilt = options->working_set && (refit || cause == RESTART_BY_PRESSURE) &&
                   working_set_update(&solver->working_set, &solver->problem, &solver->anchor,
                                      &solver->current, refit, threads_of(solver));
    course->refitted_at_work = refit ? course->work : course->refitted_at_work;
    course->restarts++;
    move_anchor(solver);
    if (rebuilt)
        return begin_epoch(solver);
    if (rescaled && !rescale(solver))
        return false;
    start_run(solver);
    return true;
}

bool begin_feasibility_search(struct saddle_solver *solver)
{
    struct lp *lp = &solver->problem.lp;
    struct course *course = &solver->course;
    course->feasibility_deadline =
        course->work + more(FEASIBILITY_WORK_FACTOR * course->work, LEAST_FEASIBILITY_WORK);
    course->best_error = course->reference = INFINITY;
    course->began_at_iteration = course->iterations;
    course->weight = (struct primal_weight){.value = 1};
    lp->offset = 0;
    fill_vector(lp->cost, 0, lp->columns);
    point_fill(lp, solver->current.point, 0, threads_of(solver));
    point_project(lp, solver->current.point, threads_of(solver));
    point_copy(lp, solver->best, solver->current.point, threads_of(solver));
    evaluate_current(solver);
    move_anchor(solver);
    point_fill(lp, solver->emphasis, 1, threads_of(solver));
    solver->working_set.in_use = false;
    return begin_epoch(solver);
}
