#include "first_order/restart.h"

#include "support/numeric.h"

/* Refitting the scales and the working set waits for this many whole iterations' worth of work. */
#define WORK_BETWEEN_REFITS 30
/* The feasibility search may take this multiple of the work so far, and at least the second number.
 */
enum {
    FEASIBILITY_WORK_FACTOR = 10,
    LEAST_FEASIBILITY_WORK = 500000000
};

static bool rescale(struct driver *driver)
{
    struct point magnitudes = driver->spare.point;
    if (driver->options->scaling)
        scaling_update(&driver->scaling, &driver->problem, magnitudes, threads_of(driver));
    return stepper_rescale(&driver->stepper, driver->scaling.scales,
                           driver->options->scaling ? &magnitudes : NULL);
}

static void start_stepper(struct driver *driver)
{
    stepper_start(&driver->stepper, driver->anchor.point, driver->weight.value, driver->step);
}

bool begin_epoch(struct driver *driver)
{
    struct working_set *set = &driver->working_set;
    if (!working_set_build(set, &driver->problem, driver->anchor.point.x, driver->spare.point,
                           threads_of(driver)) ||
        !stepper_open(&driver->stepper, driver->method,
                      set->in_use ? &set->problem : &driver->problem, set->in_use) ||
        !rescale(driver))
        return false;
    start_stepper(driver);
    return true;
}

static void move_anchor(struct driver *driver)
{
    const struct candidate_point *current = &driver->current;
    iterate_copy(&driver->problem.lp, &driver->anchor, &current->iterate, threads_of(driver));
    ray_search_restart(&driver->rays, &driver->problem.lp, &current->iterate, &current->errors,
                       threads_of(driver));
}

bool begin_search(struct driver *driver)
{
    driver->rule = restart_rule_create(driver->options, driver->method->restart_constant,
                                       driver->step, driver->cadence.iterations);
    termination_check_start(&driver->check, &driver->problem.lp, driver->current.iterate.point,
                            threads_of(driver));
    price_current(driver);
    move_anchor(driver);
    return begin_epoch(driver);
}

void drop_costs(struct driver *driver)
{
    struct lp *lp = &driver->problem.lp;
    lp->offset = 0;
    fill_vector(lp->cost, 0, lp->columns);
}

bool begin_feasibility_search(struct driver *driver)
{
    const struct lp *lp = &driver->problem.lp;
    int64_t work = driver->cadence.work;
    driver->check.history.feasibility_deadline =
        work + more(FEASIBILITY_WORK_FACTOR * work, LEAST_FEASIBILITY_WORK);
    drop_costs(driver);
    driver->weight = (struct primal_weight){.value = 1};
    point_fill(lp, driver->scaling.corrections, 1, threads_of(driver));
    driver->working_set.in_use = false;
    point_fill(lp, driver->current.iterate.point, 0, threads_of(driver));
    point_project(lp, driver->current.iterate.point, threads_of(driver));
    return begin_search(driver);
}

static void adapt_primal_weight(struct driver *driver)
{
    const struct stepper *stepper = &driver->stepper;
    const struct epoch *epoch = &stepper->epoch;
    struct point reached = stepper->partial
                               ? driver->method->candidate(stepper->state, LAST_ITERATE)
                               : driver->current.iterate.point;
    struct movement movement = {&epoch->problem->lp, epoch->metric.scales, epoch->anchor, reached};
    struct standing standing = {&driver->problem.lp, driver->scaling.scales,
                                &driver->current.iterate};
    primal_weight_update(&driver->weight, movement,
                         driver->rays.history.diverging ? NULL : &standing, threads_of(driver));
    /* The next epoch's gap is compared with this one's, so both must be in one norm. */
    if (!driver->method->fixed_point_error && !driver->method->normalized_gap)
        driver->rule.reference = gap_of_current(driver);
}

bool restart(struct driver *driver, enum restart_cause cause)
{
    const struct algorithm_options *options = driver->options;
    struct cadence *cadence = &driver->cadence;
    const struct iterate *current = &driver->current.iterate;
    bool adaptive = options->primal_weight_rule == WEIGHT_ADAPTIVE;
    bool refit =
        is_anchored(options->method) && cause == RESTART_BY_RULE &&
        cadence->work - cadence->refitted_at_work >= WORK_BETWEEN_REFITS * driver->problem.work;
    /* The ray that diverging iterates follow depends on the scales, which must then keep still. */
    bool rescaled = refit && adaptive && options->scaling && !driver->rays.history.diverging;
    if (rescaled)
        scaling_adapt(&driver->scaling, &driver->problem.lp, driver->anchor.point, current->point,
                      threads_of(driver));
    if (adaptive)
        adapt_primal_weight(driver);
    bool rebuilt = options->working_set && (refit || cause == RESTART_TO_WIDEN) &&
                   working_set_update(&driver->working_set, &driver->problem, &driver->anchor,
                                      current, refit, threads_of(driver));
    cadence->refitted_at_work = refit ? cadence->work : cadence->refitted_at_work;
    driver->context->trace.restarts++;
    charge_turn(driver, (COST_OF_RESTART + rebuilt * COST_OF_REBUILD) * driver->problem.work);
    move_anchor(driver);
    if (rebuilt)
        return begin_epoch(driver);
    if (rescaled && !rescale(driver))
        return false;
    start_stepper(driver);
    return true;
}
