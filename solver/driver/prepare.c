/* From the user's model to the first restart point, a bounded piece at a time. */
#include "driver/solver.h"

#include "model/units.h"
#include "support/numeric.h"
#include "support/parallel.h"

#define RUIZ_PASSES 4
/* The paper's search: the best of 4^-5 ... 4^5 after this many unrestarted steps each. */
enum {
    WEIGHT_TRIALS = 11,
    STEPS_PER_TRIAL = 5000,
    TRIAL_WORK_PER_ADVANCE = 20000000
};

static bool begin_presolve(struct saddle_solver *solver)
{
    struct sparse rows = model_rows(solver->answer.model);
    point_project(&solver->answer.lp, solver->answer.iterate.point, threads_of(solver));
    solver->units = point_create(&solver->units_pool, &solver->answer.lp);
    if (solver->units_pool.failed || !estimate_units(&solver->answer.lp, &rows, solver->units))
        return false;
    narrow_allowance(solver->answer.allowance, &solver->answer.lp, solver->units);
    solver->stage = solver->options.algorithm.presolve ? STAGE_PRESOLVE : STAGE_LAYOUT;
    if (solver->stage == STAGE_PRESOLVE)
        solver->presolve = presolve_create(&solver->answer.lp, &rows, solver->units.x,
                                           solver->answer.allowance.rows, threads_of(solver));
    return solver->stage == STAGE_LAYOUT || solver->presolve;
}

static bool continue_presolve(struct saddle_solver *solver)
{
    bool done = false, ok = presolve_round(solver->presolve, &done, threads_of(solver));
    solver->stage = done ? STAGE_LAYOUT : STAGE_PRESOLVE;
    return ok;
}

static struct iterate iterate_within(double *room, const struct lp *lp)
{
    double *rows = room + 2 * (int64_t)lp->columns;
    return (struct iterate){
        {room, rows}, .reduced_costs = room + lp->columns, .activities = rows + lp->rows};
}

static bool lay_out(struct saddle_solver *solver)
{
    struct sparse rows = model_rows(solver->answer.model);
    struct problem_source source = {&solver->answer.lp, &rows, .kept_rows = NULL};
    if (solver->presolve)
        source = presolve_reduced(solver->presolve);
    if (!lay_out_problem(solver, &source))
        return false;
    if (solver->presolve)
        presolve_release(solver->presolve);
    const struct lp *lp = &solver->problem.lp;
    struct pool *pool = &solver->pool;
    solver->magnitudes = point_create(pool, lp);
    solver->emphasis = point_create(pool, lp);
    solver->scales = point_create(pool, lp);
    solver->anchor = iterate_create(pool, lp);
    solver->current = iterate_create(pool, lp);
    solver->landmark = has_own_landmark(solver) ? iterate_create(pool, lp) : solver->anchor;
    solver->best = point_create(pool, lp);
    solver->breakpoints = NEW_ARRAY(pool, struct breakpoint, lp->columns + 2 * (int64_t)lp->rows);
    solver->staging =
        NEW_ARRAY(pool, double, more(solver->answer.lp.rows, solver->answer.lp.columns));
    working_set_create(&solver->working_set, pool, lp);
    if (pool->failed)
        return false;
    solver->spare = iterate_within((double *)solver->breakpoints, lp);
    problem_gather(&solver->problem, solver->magnitudes, solver->units, threads_of(solver));
    pool_free(&solver->units_pool);
    for (int32_t j = 0; j < lp->columns; j++)
        solver->magnitudes.x[j] += solver->magnitudes.x[j] == 0;
    for (int32_t i = 0; i < lp->rows; i++)
        solver->magnitudes.y[i] += solver->magnitudes.y[i] == 0;
    point_fill(lp, solver->emphasis, 1, threads_of(solver));
    point_fill(lp, solver->scales, 1, threads_of(solver));
    solver->stage = solver->options.algorithm.scaling ? STAGE_SCALING : STAGE_NORM;
    return true;
}

static void continue_scaling(struct saddle_solver *solver)
{
    equilibrate(&solver->problem, solver->magnitudes, solver->spare.point, threads_of(solver));
    if (++solver->preparation.passes < RUIZ_PASSES)
        return;
    scales_from_magnitudes(&solver->problem, solver->magnitudes, solver->scales,
                           threads_of(solver));
    solver->stage = STAGE_NORM;
}

/* Sets the anchor to the starting point, which the answer holds in the user's terms. */
static void take_starting_point(struct saddle_solver *solver)
{
    struct answer *answer = &solver->answer;
    /* The reduced costs and activities are free until the answer is evaluated. */
    struct point mapped = {answer->iterate.reduced_costs, answer->iterate.activities};
    point_copy(&answer->lp, mapped, answer->iterate.point, threads_of(solver));
    bool has_duals = dot(rows_of(&answer->lp, 1), mapped.y, mapped.y) > 0;
    if (solver->presolve)
        presolve_forward(solver->presolve, mapped);
    if (!has_duals)
        fill_vector(mapped.y, 0, answer->lp.rows);
    point_broadcast(solver->ranks, &answer->lp, mapped);
    problem_gather(&solver->problem, solver->anchor.point, mapped, threads_of(solver));
    point_project(&solver->problem.lp, solver->anchor.point, threads_of(solver));
}

static void continue_norm(struct saddle_solver *solver)
{
    const struct algorithm_options *options = &solver->options.algorithm;
    struct norm_estimate *estimate = &solver->preparation.norm;
    bool projects = solver->method->projects;
    /* Scaling bounds the norm by 1, and nearly attains that. Anchored methods rescale as they go,
     * and so rely on the bound alone. */
    if (projects || (options->scaling && is_anchored(options->method)))
        *estimate = (struct norm_estimate){.norm = 1, .settled = true};
    else
        estimate_norm(estimate, &solver->problem, solver->scales, solver->spare.point,
                      threads_of(solver));
    if (!estimate->settled)
        return;
    solver->course.step = projects ? 1 : options->step_scale / estimate->norm;
    solver->course.weight.value =
        options->primal_weight > 0
            ? options->primal_weight
            : initial_primal_weight(&solver->problem.lp, solver->scales, threads_of(solver));
    take_starting_point(solver);
    bool search = options->primal_weight_rule == WEIGHT_SEARCH && !solver->saved_state;
    solver->stage = search ? STAGE_WEIGHT_SEARCH : STAGE_START;
}

static bool continue_weight_search(struct saddle_solver *solver)
{
    struct preparation *search = &solver->preparation;
    struct run *run = &solver->run;
    if (!run->state && !begin_epoch(solver))
        return false;
    if (run->epoch.steps == 0)
        run_start(run, solver->anchor.point,
                  pow(4, search->weight_trial - (WEIGHT_TRIALS - 1) / 2.0), solver->course.step);
    run_steps(run, (int)fewer(STEPS_PER_TRIAL - run->epoch.steps,
                              1 + TRIAL_WORK_PER_ADVANCE / run_work(run)));
    if (run->epoch.steps < STEPS_PER_TRIAL)
        return true;
    review(solver, LAST_ITERATE);
    double error = overall_error(&solver->errors, CRITERION_ABSOLUTE, 0);
    if (search->weight_trial == 0 || error < search->best_weight_error) {
        search->best_weight_error = error;
        solver->course.weight.value = run->epoch.metric.primal_weight;
    }
    run->epoch.steps = 0;
    if (++search->weight_trial == WEIGHT_TRIALS)
        solver->stage = STAGE_START;
    return true;
}

static bool prove_suspect(struct saddle_solver *solver, enum ray_kind kind)
{
    const struct problem *problem = &solver->problem;
    bool rows = kind == ROW_RAY;
    struct suspect suspect = {0};
    if (solver->presolve)
        suspect = (rows ? presolve_suspect_row : presolve_suspect_column)(solver->presolve);
    BROADCAST_VALUE(solver->ranks, suspect);
    if (suspect.sign == 0)
        return false;
    const int32_t *origins = rows ? problem->row_origins : problem->column_origins;
    double *direction = rows ? solver->spare.point.y : solver->spare.point.x;
    for (int32_t k = 0; k < (rows ? problem->lp.rows : problem->lp.columns); k++)
        direction[k] = origins[k] == suspect.index ? suspect.sign : 0;
    struct ray_search search = ray_search_of(solver);
    return prove_ray(kind, &search);
}

static enum saddle_event start(struct saddle_solver *solver)
{
    bool resumed = false;
    if (solver->saved_state && !resume_saved_state(solver, &resumed))
        return SADDLE_EVENT_FAILED;
    solver->stage = STAGE_ITERATING;
    if (resumed)
        return SADDLE_EVENT_WORKING;
    const struct lp *lp = &solver->problem.lp;
    point_copy(lp, solver->current.point, solver->anchor.point, threads_of(solver));
    point_copy(lp, solver->best, solver->anchor.point, threads_of(solver));
    solver->course.best_error = solver->course.reference = INFINITY;
    evaluate_current(solver);
    move_anchor(solver);
    if (!begin_epoch(solver))
        return SADDLE_EVENT_FAILED;
    if (prove_suspect(solver, ROW_RAY))
        return finish(solver, SADDLE_PRIMAL_INFEASIBLE);
    if (prove_suspect(solver, COLUMN_RAY) && !begin_feasibility_search(solver))
        return SADDLE_EVENT_FAILED;
    enum saddle_status status = judge(solver, false);
    if (status != SADDLE_IN_PROGRESS)
        return finish(solver, status);
    /* A solve that goes on from a checkpoint's point begins a new epoch. */
    solver->course.restarts += solver->progress.sequence > 0;
    trace(solver, gap_of_current(solver));
    return SADDLE_EVENT_RESTART;
}

enum saddle_event prepare(struct saddle_solver *solver)
{
    int32_t row, column;
    bool ok = true;
    switch (solver->stage) {
    case STAGE_CREATED:
        if (find_crossed_bounds(&solver->answer.lp, &row, &column))
            return finish(solver, SADDLE_PRIMAL_INFEASIBLE);
        ok = begin_presolve(solver);
        break;
    case STAGE_PRESOLVE:
        ok = continue_presolve(solver);
        break;
    case STAGE_LAYOUT:
        ok = lay_out(solver);
        break;
    case STAGE_SCALING:
        continue_scaling(solver);
        break;
    case STAGE_NORM:
        continue_norm(solver);
        break;
    case STAGE_WEIGHT_SEARCH:
        ok = continue_weight_search(solver);
        break;
    default:
        return start(solver);
    }
    return ok ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
}
