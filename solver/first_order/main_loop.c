#include "first_order/main_loop.h"

#include "first_order/active_bounds.h"
#include "first_order/restart.h"
#include "support/numeric.h"

/* The lines that the working set leaves out may want a step this many times the one within it. */
#define TOLERATED_EXCLUDED_STEP 3
/* Between restarts, a trace point follows this share of the iterations so far, or that much work.
 */
#define TRACE_SPACING 32
#define TRACE_WORK 2e9
enum {
    /* The most work between two returns to the caller, unless one step takes more. */
    WORK_PER_ADVANCE = 20000000,
    /* Between restarts an anchored method is priced after this share of the work so far. In whole
     * iterations' worth, that is at least the second number, and with a working set at most the
     * third. */
    PRICING_SPACING = 32,
    FEWEST_BETWEEN_PRICINGS = 20,
    MOST_BETWEEN_PRICINGS = 60
};

/* What a check has found. Unless that is nothing, it has left its candidate in `current`. */
struct finding {
    enum saddle_status status;
    bool is_traced, ends_epoch;
    enum restart_cause cause;
    double gap; /* normalized */
};

static struct epoch_position position_of(const struct driver *driver)
{
    return (struct epoch_position){driver->options, driver->stepper.epoch.steps,
                                   driver->cadence.iterations};
}

static bool trace_is_due(const struct driver *driver)
{
    int64_t iterations = driver->context->trace.iterations;
    int64_t since = iterations - driver->cadence.traced_at_iteration;
    return since >= iterations / TRACE_SPACING ||
           (double)since * (double)stepper_work(&driver->stepper) >= TRACE_WORK;
}

static bool pricing_is_due(const struct driver *driver)
{
    int64_t whole = driver->problem.work, spacing = driver->cadence.work / PRICING_SPACING;
    if (driver->working_set.in_use)
        spacing = fewer(spacing, MOST_BETWEEN_PRICINGS * whole);
    return driver->cadence.work - driver->cadence.priced_at_work >=
           more(spacing, FEWEST_BETWEEN_PRICINGS * whole);
}

static bool working_set_is_too_narrow(const struct driver *driver)
{
    struct metric metric = whole_metric(driver);
    return driver->working_set.in_use &&
           working_set_excluded_step(&driver->working_set, &driver->problem.lp, &metric,
                                     &driver->current.iterate, threads_of(driver)) >
               TOLERATED_EXCLUDED_STEP * driver->rule.previous_error;
}

static void watch_active_bounds(struct driver *driver)
{
    struct trace *trace = &driver->context->trace;
    uint64_t hash =
        hash_active_bounds(&driver->problem, driver->current.iterate.point, threads_of(driver));
    if (hash != driver->cadence.active_bounds)
        trace->last.last_active_change = trace->iterations;
    driver->cadence.active_bounds = hash;
}

/* An anchored method's only candidate is its last iterate. Its restarts are decided on the working
 * set alone, which is cheap, so the whole problem is priced less often. */
static struct finding check_last_iterate(struct driver *driver)
{
    bool by_error = uses_fixed_point_error(driver->options);
    bool due =
        by_error ? error_calls_for_restart(&driver->rule, position_of(driver),
                                           driver->method->fixed_point_error(driver->stepper.state))
                 : fixed_length_reached(&driver->rule, position_of(driver));
    if (!due && !pricing_is_due(driver))
        return (struct finding){0};
    driver->cadence.priced_at_work = driver->cadence.work;
    charge_turn(driver, COST_OF_PRICING * driver->problem.work);
    price_candidate(driver, LAST_ITERATE);
    bool widen = working_set_is_too_narrow(driver), traced = due || widen || trace_is_due(driver);
    enum saddle_status status = status_of_current(driver, due || (traced && !by_error));
    if (status != SADDLE_IN_PROGRESS || !traced)
        return (struct finding){.status = status};
    watch_active_bounds(driver);
    return (struct finding){status, true, due || widen, widen ? RESTART_TO_WIDEN : RESTART_BY_RULE,
                            gap_of_current(driver)};
}

/* The paper's methods restart to the average, or if they are flexible to whichever of that and the
 * last iterate has the smaller gap. Either point may end the solve. */
static struct finding check_average(struct driver *driver)
{
    int scheme = driver->options->restart;
    bool by_gap = scheme == RESTART_ADAPTIVE || scheme == RESTART_FLEXIBLE;
    bool due = fixed_length_reached(&driver->rule, position_of(driver)),
         traced = trace_is_due(driver);
    bool traces_last = traced && scheme == RESTART_NONE, traces_average = traced && !traces_last;
    price_candidate(driver, LAST_ITERATE);
    watch_active_bounds(driver);
    enum saddle_status status = status_of_current(driver, traces_last);
    if (status != SADDLE_IN_PROGRESS)
        return (struct finding){.status = status};
    double last_gap = scheme == RESTART_FLEXIBLE || traces_last ? gap_of_current(driver) : INFINITY;
    price_candidate(driver, AVERAGE);
    double gap = by_gap || due || traces_average ? gap_of_current(driver) : INFINITY;
    due |=
        by_gap && gap_calls_for_restart(&driver->rule, position_of(driver), smaller(gap, last_gap));
    status = status_of_current(driver, due || traces_average);
    if (status != SADDLE_IN_PROGRESS || (!due && !traced))
        return (struct finding){.status = status};
    if (last_gap < gap) {
        price_candidate(driver, LAST_ITERATE);
        gap = last_gap;
    }
    driver->rule.reference = due ? gap : driver->rule.reference;
    return (struct finding){status, true, due, RESTART_BY_RULE, gap};
}

/* Returns whether it has reached the next check. */
static bool take_steps(struct driver *driver)
{
    struct phase_context *context = driver->context;
    int64_t work = stepper_work(&driver->stepper),
            to_check = steps_to_check(&driver->rule, position_of(driver));
    int64_t steps = fewer(to_check, context->options.iteration_limit - context->trace.iterations);
    steps = fewer(steps, 1 + WORK_PER_ADVANCE / work);
    stepper_advance(&driver->stepper, (int)steps);
    context->trace.iterations += steps;
    driver->cadence.iterations += steps;
    driver->cadence.work += steps * work;
    charge_turn(driver, steps * work);
    return steps == to_check;
}

static enum saddle_event go_on_without_costs(struct driver *driver)
{
    if (!begin_feasibility_search(driver))
        return SADDLE_EVENT_FAILED;
    driver->context->trace.restarts++;
    trace_current(driver, gap_of_current(driver));
    return SADDLE_EVENT_RESTART;
}

static bool gives_way(const struct driver *driver)
{
    return turn_is_over(&driver->context->turn) && !is_feasibility_search(&driver->check);
}

/*     repeat
 *         repeat
 *             z^{n,t+1} = step(z^{n,t})
 *         until a candidate is a solution, or the restart condition holds
 *         z^{n+1,0} = the candidate
 */
enum saddle_event iterate(struct driver *driver)
{
    if (!take_steps(driver))
        return SADDLE_EVENT_WORKING;

    struct finding found =
        is_anchored(driver->options->method) ? check_last_iterate(driver) : check_average(driver);
    if (found.status == SADDLE_DUAL_INFEASIBLE && !is_feasibility_search(&driver->check))
        return go_on_without_costs(driver);
    if (found.status != SADDLE_IN_PROGRESS)
        return driver_finish(driver, found.status);

    if (found.ends_epoch && !restart(driver, found.cause))
        return SADDLE_EVENT_FAILED;
    if (!found.is_traced)
        return gives_way(driver) ? driver_finish(driver, SADDLE_IN_PROGRESS) : SADDLE_EVENT_WORKING;
    trace_current(driver, found.gap);
    return found.ends_epoch ? SADDLE_EVENT_RESTART : SADDLE_EVENT_PROGRESS;
}
