/* Looks at a candidate on the whole problem: its errors, the verdict, and its place in the trace.
 */
#include "driver/solver.h"

#include "model/model.h"
#include "normalized_gap.h"
#include "support/numeric.h"
#include "support/parallel.h"

/* Between restarts, a trace point follows this share of the iterations so far, or that much work.
 */
enum {
    TRACE_SPACING = 32
};
#define TRACE_WORK 2e9
/* The strength from which a direction is worth the full test. */
#define PROMISING_RAY 10

void evaluate_current(struct saddle_solver *solver)
{
    problem_products(&solver->problem, &solver->current, threads_of(solver));
    solver->errors = measure_errors(&solver->problem.lp, &solver->current, solver->answer.norms,
                                    threads_of(solver));
}

void review(struct saddle_solver *solver, enum candidate which)
{
    solver->candidate = which;
    run_candidate(&solver->run, which, solver->current.point);
    if (solver->method->projects)
        point_project(&solver->problem.lp, solver->current.point, threads_of(solver));
    evaluate_current(solver);
}

static void take_answer(struct saddle_solver *solver, const struct iterate *iterate)
{
    answer_take(&solver->answer, &solver->problem, solver->presolve, iterate, false,
                threads_of(solver));
}

struct ray_search ray_search_of(struct saddle_solver *solver)
{
    return (struct ray_search){&solver->problem,  solver->presolve, solver->scales,
                               &solver->current,  &solver->spare,   &solver->answer,
                               threads_of(solver)};
}

static void subtract(double *out, const double *a, const double *b, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        out[k] = a[k] - b[k];
}

/* Whether the move from the landmark is a ray, for the second time running. */
static bool finds_ray(struct saddle_solver *solver, enum ray_kind kind)
{
    const struct lp *lp = &solver->problem.lp;
    const struct iterate *from = &solver->landmark, *to = &solver->current;
    struct course *course = &solver->course;
    double error = kind == ROW_RAY ? solver->errors.primal : solver->errors.dual;
    double at_anchor = kind == ROW_RAY ? course->anchor_primal_error : course->anchor_dual_error;
    bool before = course->proved_last_time[kind];
    if (!before && !has_own_landmark(solver) && error <= at_anchor / 2)
        return false;
    subtract(solver->spare.point.x, to->point.x, from->point.x, lp->columns, threads_of(solver));
    subtract(solver->spare.point.y, to->point.y, from->point.y, lp->rows, threads_of(solver));
    subtract(solver->spare.activities, to->activities, from->activities, lp->rows,
             threads_of(solver));
    subtract(solver->spare.reduced_costs, to->reduced_costs, from->reduced_costs, lp->columns,
             threads_of(solver));
    struct ray_search search = ray_search_of(solver);
    bool promising = ray_strength(kind, &search) > PROMISING_RAY;
    course->diverging |= promising;
    course->proved_last_time[kind] = promising && prove_ray(kind, &search);
    return before && course->proved_last_time[kind];
}

/* A verdict on the user's model costs several iterations. It is sought when the error on the
 * presolved problem is small enough, with a pause after a failure. In extreme units rounding can
 * keep that error large, so it is also sought whenever the work has doubled. */
static bool verdict_is_due(const struct saddle_solver *solver, bool is_close)
{
    const struct course *course = &solver->course;
    int64_t since = course->work - course->judged_at_work;
    if (solver->options.criterion != CRITERION_GUARDED && course->feasibility_deadline == 0)
        return is_close;
    return is_close ? since >= course->work / 32
                    : since >= more(course->work / 2, 500 * solver->problem.work);
}

static bool is_solution(struct saddle_solver *solver, double error)
{
    const struct saddle_options *options = &solver->options;
    struct answer *answer = &solver->answer;
    bool feasibility = solver->course.feasibility_deadline > 0;
    if (!verdict_is_due(solver,
                        error <= (feasibility ? FEASIBILITY_TOLERANCE : options->tolerance)))
        return false;
    take_answer(solver, &solver->current);
    answer_evaluate(answer, threads_of(solver));
    answer->has_moved = solver->course.iterations > 0;
    bool passes = feasibility ? answer_is_feasible(answer)
                              : answer_is_optimal(answer, options->criterion, options->tolerance,
                                                  threads_of(solver));
    solver->course.judged_at_work = passes ? solver->course.judged_at_work : solver->course.work;
    return passes;
}

static double error_of_current(const struct saddle_solver *solver)
{
    double error =
        overall_error(&solver->errors, solver->options.criterion, solver->options.tolerance);
    return solver->course.feasibility_deadline > 0 && error < INFINITY ? solver->errors.primal
                                                                       : error;
}

enum saddle_status judge(struct saddle_solver *solver, bool seek_rays)
{
    struct course *course = &solver->course;
    bool feasibility = course->feasibility_deadline > 0;
    double error = error_of_current(solver);
    if (error == INFINITY)
        return SADDLE_NUMERICAL_ERROR;
    bool solved = is_solution(solver, error);
    if (error < course->best_error || (solved && feasibility)) {
        course->best_error = error;
        point_copy(&solver->problem.lp, solver->best, solver->current.point, threads_of(solver));
    }
    if (solved || (feasibility && course->work > course->feasibility_deadline))
        return feasibility ? SADDLE_DUAL_INFEASIBLE : SADDLE_OPTIMAL;
    course->diverging &= !seek_rays;
    if (seek_rays && finds_ray(solver, ROW_RAY))
        return SADDLE_PRIMAL_INFEASIBLE;
    if (seek_rays && !feasibility && finds_ray(solver, COLUMN_RAY))
        return SADDLE_DUAL_INFEASIBLE;
    if (seek_rays && has_own_landmark(solver))
        iterate_copy(&solver->problem.lp, &solver->landmark, &solver->current, threads_of(solver));
    return SADDLE_IN_PROGRESS;
}

double gap_of_current(struct saddle_solver *solver)
{
    const struct run *run = &solver->run;
    if (run->method->normalized_gap && run->epoch.steps > 0)
        return run->method->normalized_gap(run->state, solver->candidate, &solver->current,
                                           solver->breakpoints);
    const struct lp *lp = &solver->problem.lp;
    struct metric metric = whole_metric(solver);
    double radius = metric_distance(&metric, lp, solver->current.point, solver->anchor.point,
                                    threads_of(solver));
    return normalized_gap(lp, &metric, &solver->current, radius, solver->breakpoints,
                          threads_of(solver));
}

/* A number below 2^22 for each line, so that sums of them are exact. */
static int64_t signature(int32_t origin)
{
    uint32_t mixed = (uint32_t)(origin + 1) * 0x9e3779b1U;
    return (mixed ^ mixed >> 15) * 0x85ebca6bU >> 10;
}

static void sum_active_columns(const void *context, int64_t begin, int64_t end,
                               double sums[MAX_SUMS])
{
    const struct saddle_solver *solver = context;
    const struct lp *lp = &solver->problem.lp;
    const double *x = solver->current.point.x;
    int64_t sum = 0;
    for (int64_t j = begin; j < end; j++)
        sum += signature(solver->problem.column_origins[j]) *
               ((x[j] == lp->column_lower[j]) - (x[j] == lp->column_upper[j]));
    sums[0] = (double)sum;
}

static void sum_active_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct saddle_solver *solver = context;
    const struct lp *lp = &solver->problem.lp;
    int64_t sum = 0;
    for (int64_t i = begin; i < end; i++)
        sum += signature(solver->problem.row_origins[i]) *
               ((solver->current.point.y[i] == 0) & (lp->row_lower[i] != lp->row_upper[i]));
    sums[0] = (double)sum;
}

void watch_active_bounds(struct saddle_solver *solver)
{
    const struct lp *lp = &solver->problem.lp;
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(lp, threads_of(solver)), sum_active_columns, solver, columns);
    parallel_sums(rows_of(lp, threads_of(solver)), sum_active_rows, solver, rows);
    uint64_t hash = (uint64_t)(int64_t)columns[0] * 0x9e3779b97f4a7c15U + (uint64_t)rows[0];
    if (hash != solver->course.active_bounds)
        solver->progress.last_active_change = solver->course.iterations;
    solver->course.active_bounds = hash;
}

bool trace_is_due(const struct saddle_solver *solver)
{
    int64_t since = solver->course.iterations - solver->course.traced_at_iteration;
    return since >= solver->course.iterations / TRACE_SPACING ||
           (double)since * (double)run_work(&solver->run) >= TRACE_WORK;
}

static void record(struct saddle_solver *solver, const struct errors *errors, double normalized_gap)
{
    struct saddle_progress *progress = &solver->progress;
    double sense = model_sense(solver->answer.model);
    progress->sequence++;
    progress->iteration = solver->course.iterations;
    progress->restart = solver->course.restarts;
    progress->normalized_gap = normalized_gap;
    progress->primal_objective = sense * errors->primal_objective;
    progress->dual_objective = sense * errors->dual_objective;
    progress->primal_residual = errors->primal;
    progress->dual_residual = errors->dual;
    progress->gap = errors->gap;
    progress->primal_weight = solver->course.weight.value;
}

void trace(struct saddle_solver *solver, double normalized_gap)
{
    record(solver, &solver->errors, normalized_gap);
    solver->course.traced_at_iteration = solver->course.iterations;
}

/* Leaves the course as it is, so that a solve resumed after a limit goes on as if there had been
 * none. */
enum saddle_event finish(struct saddle_solver *solver, enum saddle_status status)
{
    struct answer *answer = &solver->answer;
    double gap = NAN;
    if (solver->stage == STAGE_ITERATING) {
        if (is_limit(status) && solver->has_candidate)
            review(solver, LAST_ITERATE);
        gap = solver->has_candidate || solver->progress.sequence == 0
                  ? gap_of_current(solver)
                  : solver->progress.normalized_gap;
        bool keep_current =
            status == SADDLE_OPTIMAL || error_of_current(solver) <= solver->course.best_error;
        if (!keep_current) {
            point_copy(&solver->problem.lp, solver->spare.point, solver->best, threads_of(solver));
            problem_products(&solver->problem, &solver->spare, threads_of(solver));
        }
        if (status != SADDLE_OPTIMAL)
            take_answer(solver, keep_current ? &solver->current : &solver->spare);
        if (solver->course.feasibility_deadline > 0 && status != SADDLE_PRIMAL_INFEASIBLE)
            status = SADDLE_DUAL_INFEASIBLE;
        answer->has_ray = status == SADDLE_PRIMAL_INFEASIBLE || status == SADDLE_DUAL_INFEASIBLE;
    }
    if (status != SADDLE_OPTIMAL)
        answer_evaluate(answer, threads_of(solver));
    answer->unbounded = status == SADDLE_DUAL_INFEASIBLE && answer_is_feasible(answer);
    answer->status = status;
    record(solver, &answer->errors, gap);
    return SADDLE_EVENT_DONE;
}
