/* When to look at the iterates, and when to restart. */
#include "driver/solver.h"

#include "support/numeric.h"

/* An anchored epoch also ends once its error has fallen this far and begun to rise. */
#define NECESSARY_DECAY 0.5
/* In exact arithmetic the error never exceeds its first value. If it does, rounding is piling up.
 */
#define ROUNDING_GROWTH 1.5
/* What the working set leaves out may press this many times harder than the error within it. */
#define TOLERATED_PRESSURE 3
/* An epoch ends once it is this share of all iterations, so that the metric keeps adapting. */
#define LONGEST_ANCHORED_EPOCH 0.2
#define LONGEST_AVERAGED_EPOCH 0.36
/* Anchored methods are reviewed after this share of the work so far, but not more often than every
 * so many whole iterations' worth, nor with a working set less often than the second number. */
#define REVIEW_SPACING 32
#define FEWEST_BETWEEN_REVIEWS 20
#define MOST_BETWEEN_REVIEWS 60

/* The given length, or the paper's t* = 2C(q + 2) / (sharpness beta). */
static int64_t fixed_length(const struct saddle_solver *solver)
{
    const struct algorithm_options *options = &solver->options.algorithm;
    if (options->restart_length > 0)
        return options->restart_length;
    double rate = options->sharpness * options->restart_beta * solver->course.step;
    return (int64_t)clamp(ceil(solver->method->restart_constant / rate), 1, 1e18);
}

static bool uses_fixed_point_error(const struct saddle_solver *solver)
{
    return solver->method->fixed_point_error &&
           solver->options.algorithm.restart == RESTART_ADAPTIVE;
}

int64_t steps_to_check(const struct saddle_solver *solver)
{
    const struct algorithm_options *options = &solver->options.algorithm;
    int64_t steps = solver->run.epoch.steps, interval = options->check_interval;
    if (options->restart == RESTART_FIXED)
        return fewer(interval - solver->course.iterations % interval, fixed_length(solver) - steps);
    return steps == 0 && uses_fixed_point_error(solver) ? 1 : interval - steps % interval;
}

static bool fixed_length_reached(const struct saddle_solver *solver)
{
    return solver->options.algorithm.restart == RESTART_FIXED &&
           solver->run.epoch.steps >= fixed_length(solver);
}

static bool epoch_exceeds(const struct saddle_solver *solver, double share)
{
    return (double)solver->run.epoch.steps >=
           share * (double)(solver->course.iterations - solver->course.began_at_iteration);
}

static enum saddle_event conclude(struct saddle_solver *solver, enum saddle_status status)
{
    if (status != SADDLE_DUAL_INFEASIBLE || solver->course.feasibility_deadline > 0)
        return finish(solver, status);
    if (!begin_feasibility_search(solver))
        return SADDLE_EVENT_FAILED;
    solver->course.restarts++;
    trace(solver, gap_of_current(solver));
    return SADDLE_EVENT_RESTART;
}

static enum saddle_event restart_and_trace(struct saddle_solver *solver, enum restart_cause cause,
                                           double gap)
{
    if (!restart(solver, cause))
        return SADDLE_EVENT_FAILED;
    trace(solver, gap);
    return SADDLE_EVENT_RESTART;
}

static bool error_calls_for_restart(struct saddle_solver *solver)
{
    struct course *course = &solver->course;
    double error = solver->method->fixed_point_error(solver->run.state),
           before = course->previous_error;
    course->previous_error = error;
    if (solver->run.epoch.steps == 1) {
        course->reference = error;
        return false;
    }
    return !(error > solver->options.algorithm.restart_beta * course->reference) ||
           (error <= NECESSARY_DECAY * course->reference && error > before) ||
           error > ROUNDING_GROWTH * course->reference ||
           epoch_exceeds(solver, LONGEST_ANCHORED_EPOCH);
}

static bool review_is_due(const struct saddle_solver *solver)
{
    int64_t whole = solver->problem.work, spacing = solver->course.work / REVIEW_SPACING;
    if (solver->working_set.in_use)
        spacing = fewer(spacing, MOST_BETWEEN_REVIEWS * whole);
    return solver->course.work - solver->course.reviewed_at_work >=
           more(spacing, FEWEST_BETWEEN_REVIEWS * whole);
}

/* Restarts are decided on the working set alone, which is cheap. Reviews come less often. */
static enum saddle_event check_anchored(struct saddle_solver *solver)
{
    bool due = uses_fixed_point_error(solver) ? error_calls_for_restart(solver)
                                              : fixed_length_reached(solver);
    if (!due && !review_is_due(solver))
        return SADDLE_EVENT_WORKING;
    solver->course.reviewed_at_work = solver->course.work;
    review(solver, LAST_ITERATE);
    struct metric metric = whole_metric(solver);
    bool pressed = solver->working_set.in_use &&
                   working_set_pressure(&solver->working_set, &solver->problem.lp, &metric,
                                        &solver->current, threads_of(solver)) >
                       TOLERATED_PRESSURE * solver->course.previous_error;
    bool traced = due || pressed || trace_is_due(solver);
    enum saddle_status status = judge(solver, due || (traced && !uses_fixed_point_error(solver)));
    if (status != SADDLE_IN_PROGRESS)
        return conclude(solver, status);
    if (!traced)
        return SADDLE_EVENT_WORKING;
    watch_active_bounds(solver);
    double gap = gap_of_current(solver);
    if (due || pressed)
        return restart_and_trace(solver, pressed ? RESTART_BY_PRESSURE : RESTART_BY_RULE, gap);
    trace(solver, gap);
    return SADDLE_EVENT_PROGRESS;
}

static bool gap_calls_for_restart(const struct saddle_solver *solver, double gap)
{
    const struct algorithm_options *options = &solver->options.algorithm;
    return gap <= options->restart_beta * solver->course.reference ||
           (options->primal_weight_rule == WEIGHT_ADAPTIVE &&
            epoch_exceeds(solver, LONGEST_AVERAGED_EPOCH));
}

/* The paper's Algorithm 1. Either the last iterate or the average may end the solve. */
static enum saddle_event check_averaged(struct saddle_solver *solver)
{
    int scheme = solver->options.algorithm.restart;
    bool by_gap = scheme == RESTART_ADAPTIVE || scheme == RESTART_FLEXIBLE;
    bool due = fixed_length_reached(solver), traced = trace_is_due(solver);
    review(solver, LAST_ITERATE);
    watch_active_bounds(solver);
    enum saddle_status status = judge(solver, scheme == RESTART_NONE && traced);
    if (status != SADDLE_IN_PROGRESS)
        return conclude(solver, status);
    double last_gap = scheme == RESTART_FLEXIBLE || (scheme == RESTART_NONE && traced)
                          ? gap_of_current(solver)
                          : INFINITY;
    review(solver, AVERAGE);
    double gap =
        by_gap || due || (traced && scheme != RESTART_NONE) ? gap_of_current(solver) : INFINITY;
    due |= by_gap && gap_calls_for_restart(solver, smaller(gap, last_gap));
    status = judge(solver, due || (traced && scheme != RESTART_NONE));
    if (status != SADDLE_IN_PROGRESS)
        return conclude(solver, status);
    if (!due && !traced)
        return SADDLE_EVENT_WORKING;
    if (last_gap < gap) {
        review(solver, LAST_ITERATE);
        gap = last_gap;
    }
    solver->course.reference = due ? gap : solver->course.reference;
    if (due)
        return restart_and_trace(solver, RESTART_BY_RULE, gap);
    trace(solver, gap);
    return SADDLE_EVENT_PROGRESS;
}

enum saddle_event check(struct saddle_solver *solver)
{
    return solver->method->fixed_point_error ? check_anchored(solver) : check_averaged(solver);
}
