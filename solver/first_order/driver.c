#include "first_order/driver.h"

#include "first_order/lagrangian/normalized_gap.h"

static struct iterate iterate_within(double *room, const struct lp *lp)
{
    double *rows = room + 2 * (int64_t)lp->columns;
    return (struct iterate){
        {room, rows}, .reduced_costs = room + lp->columns, .activities = rows + lp->rows};
}

static void report_layout(const struct problem *problem, struct saddle_layout *layout)
{
    int64_t bytes =
        layout->matrix_bytes + sliced_bytes(&problem->by_rows) + sliced_bytes(&problem->by_columns);
    *layout = (struct saddle_layout){(int64_t)extent_max(rows_of(&problem->lp, 1), (double)bytes),
                                     problem->row_border.shared.count,
                                     problem->column_border.shared.count};
}

bool driver_create(struct driver *driver, struct phase_context *context,
                   const struct phase_input *input)
{
    const struct algorithm_options *options = &context->options.algorithm;
    *driver = (struct driver){context, options, method_named(options->method),
                              .stepper.epoch.step_scale = options->step_scale};
    if (!problem_create(&driver->problem, &input->presolved, kernels_select(context->kernels),
                        context->threads))
        return false;
    report_layout(&driver->problem, &context->layout);
    const struct lp *lp = &driver->problem.lp;
    struct pool *pool = &driver->pool;
    scaling_create(&driver->scaling, pool, &driver->problem, input->units, context->threads);
    driver->anchor = iterate_create(pool, lp);
    driver->current.iterate = iterate_create(pool, lp);
    ray_search_create(&driver->rays, pool, lp,
                      options->restart == RESTART_NONE ? NULL : &driver->anchor);
    driver->check.best = point_create(pool, lp);
    driver->breakpoints = NEW_ARRAY(pool, struct breakpoint, lp->columns + 2 * (int64_t)lp->rows);
    working_set_create(&driver->working_set, pool, lp);
    if (!pool->failed)
        driver->spare = iterate_within((double *)driver->breakpoints, lp);
    return !pool->failed;
}

void driver_free(struct driver *driver)
{
    stepper_close(&driver->stepper);
    problem_free(&driver->working_set.problem);
    problem_free(&driver->problem);
    pool_free(&driver->pool);
}

void price_current(struct driver *driver)
{
    struct candidate_point *current = &driver->current;
    problem_products(&driver->problem, &current->iterate, threads_of(driver));
    current->errors = measure_errors(&driver->problem.lp, &current->iterate,
                                     driver->context->answer.norms, threads_of(driver));
}

void price_candidate(struct driver *driver, enum candidate which)
{
    driver->current_kind = which;
    stepper_candidate(&driver->stepper, which, driver->current.iterate.point);
    if (driver->method->projects)
        point_project(&driver->problem.lp, driver->current.iterate.point, threads_of(driver));
    price_current(driver);
}

double gap_of_current(struct driver *driver)
{
    const struct stepper *stepper = &driver->stepper;
    const struct iterate *current = &driver->current.iterate;
    if (driver->method->normalized_gap && stepper->epoch.steps > 0)
        return driver->method->normalized_gap(stepper->state, driver->current_kind, current,
                                              driver->breakpoints);
    const struct lp *lp = &driver->problem.lp;
    struct metric metric = whole_metric(driver);
    double radius =
        metric_distance(&metric, lp, current->point, driver->anchor.point, threads_of(driver));
    return normalized_gap(lp, &metric, current, radius, driver->breakpoints, threads_of(driver));
}

struct ray_workspace ray_workspace_of(struct driver *driver)
{
    return (struct ray_workspace){&driver->problem,         driver->scaling.scales,
                                  &driver->current.iterate, &driver->spare,
                                  &driver->context->answer, threads_of(driver)};
}

enum saddle_status status_of_current(struct driver *driver, bool seek_rays)
{
    enum saddle_status status = termination_check_apply(
        &driver->check, driver->context, &driver->problem, &driver->current, driver->cadence.work);
    convergence_note(&driver->convergence, driver->check.history.best_error);
    if (status != SADDLE_IN_PROGRESS || !seek_rays)
        return status;
    struct ray_workspace space = ray_workspace_of(driver);
    return ray_search_look(&driver->rays, &driver->current.errors,
                           !is_feasibility_search(&driver->check), &space);
}

void trace_current(struct driver *driver, double normalized_gap)
{
    struct trace *trace = &driver->context->trace;
    trace->last.primal_weight = driver->weight.value;
    trace_add(trace, SADDLE_PHASE_FIRST_ORDER, &driver->current.errors, normalized_gap);
    driver->cadence.traced_at_iteration = trace->iterations;
}

static void take_best_point(struct driver *driver)
{
    struct reduced_point best = {problem_embedding(&driver->problem),
                                 .iterate = &driver->current.iterate};
    if (!is_best_so_far(&driver->check, driver->context, &driver->current.errors)) {
        point_copy(&driver->problem.lp, driver->spare.point, driver->check.best,
                   threads_of(driver));
        problem_products(&driver->problem, &driver->spare, threads_of(driver));
        best.iterate = &driver->spare;
    }
    answer_take(&driver->context->answer, best, false, threads_of(driver));
}

/* After a point has passed, the next turn would be to gain two more digits. */
static void report_to_schedule(struct driver *driver)
{
    struct phase_context *context = driver->context;
    struct turn *turn = &context->turn;
    double least = driver->check.history.best_error;
    double goal = context->answer.status == SADDLE_OPTIMAL ? 0.01 * least : turn->tolerance;
    double entries = (double)driver->problem.work;
    turn->error = overall_error(&context->answer.errors, context->options.criterion,
                                context->options.tolerance);
    turn->has_stalled = has_stalled(&driver->convergence, least);
    turn->forecast = (struct forecast){work_to_converge(&driver->convergence, least, goal),
                                       COST_OF_SETUP * work_of_entries(entries, entries)};
}

enum saddle_event driver_finish(struct driver *driver, enum saddle_status status)
{
    struct phase_context *context = driver->context;
    struct saddle_progress *last = &context->trace.last;
    if ((is_limit(status) || status == SADDLE_IN_PROGRESS) && driver->stepper.has_candidate)
        price_candidate(driver, LAST_ITERATE);
    double gap = driver->stepper.has_candidate || last->sequence == 0 ? gap_of_current(driver)
                                                                      : last->normalized_gap;
    if (status != SADDLE_OPTIMAL)
        take_best_point(driver);
    if (is_feasibility_search(&driver->check) && status != SADDLE_PRIMAL_INFEASIBLE)
        status = SADDLE_DUAL_INFEASIBLE;
    context->answer.has_ray =
        status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
    last->primal_weight = driver->weight.value;
    phase_conclude(context, status, gap);
    if (!is_limit(status))
        report_to_schedule(driver);
    return SADDLE_EVENT_DONE;
}
