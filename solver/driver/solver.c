/* The solver's public life cycle, and its main loop. */
#include "driver/solver.h"

#include "model/model.h"
#include "support/error.h"
#include "support/numeric.h"

#include <omp.h>
#include <stdlib.h>
#include <time.h>

/* The most work between two returns to the caller, unless one step takes more. */
enum {
    WORK_PER_ADVANCE = 20000000
};

static double now(void)
{
    struct timespec time;
    clock_gettime(CLOCK_MONOTONIC, &time);
    return (double)time.tv_sec + 1e-9 * (double)time.tv_nsec;
}

static bool fit_options(struct saddle_options *options, int ranks, struct saddle_error *error)
{
    if (options->ranks > 0 && options->ranks != ranks)
        return saddle_fail(error, SADDLE_INVALID_OPTION,
                           "option ranks is %lld, but the solve has %d; start it with 'mpirun -n "
                           "%lld saddle-mpi solve', or submit it to a daemon",
                           (long long)options->ranks, ranks, (long long)options->ranks);
    options->ranks = ranks;
    return saddle_options_check(options, error);
}

static struct saddle_solver *create(const struct saddle_model *model,
                                    const struct saddle_options *options, int ranks,
                                    struct saddle_error *error)
{
    struct saddle_options given = options ? *options : (struct saddle_options){0};
    if (!fit_options(&given, ranks, error))
        return NULL;
    struct saddle_solver *solver = calloc(1, sizeof *solver);
    if (!solver || !answer_create(&solver->answer, model)) {
        saddle_solver_free(solver);
        out_of_memory(error);
        return NULL;
    }
    solver->given_options = given;
    solver->options = options_resolved(&given);
    solver->method = method_named(solver->options.algorithm.method);
    solver->run.epoch.step_scale = solver->options.algorithm.step_scale;
    saddle_solver_set_threads(solver, solver->options.threads ? omp_get_num_procs()
                                                              : omp_get_max_threads());
    return solver;
}

struct saddle_solver *saddle_solver_create(const struct saddle_model *model,
                                           const struct saddle_options *options,
                                           struct saddle_error *error)
{
    return create(model, options, 1, error);
}

struct saddle_solver *saddle_solver_create_on(const struct saddle_ranks *ranks,
                                              struct saddle_model *model,
                                              const struct saddle_options *options,
                                              struct saddle_error *error)
{
    struct saddle_solver *solver = create(model, options, ranks ? ranks->count : 1, error);
    if (solver && ranks && ranks->count > 1) {
        solver->ranks = ranks;
        solver->dealt_model = model;
        saddle_solver_set_threads(solver, omp_get_max_threads());
    }
    return solver;
}

void saddle_solver_set_threads(struct saddle_solver *solver, int threads)
{
    int64_t most = solver->options.threads ? solver->options.threads : threads;
    solver->run.epoch.threads = (int)more(1, fewer(threads, most));
}

static bool take_start(double *to, const double *from, int32_t count, double sign, const char *name,
                       struct saddle_error *error)
{
    for (int32_t k = 0; from && k < count; k++) {
        if (!isfinite(from[k]))
            return saddle_fail(error, SADDLE_INVALID_OPTION, "start.%s[%d] is not finite", name, k);
        to[k] = sign * from[k];
    }
    return true;
}

bool saddle_solver_start_from(struct saddle_solver *solver, const double *x, const double *y,
                              struct saddle_error *error)
{
    struct answer *answer = &solver->answer;
    if (solver->stage != STAGE_CREATED)
        return saddle_fail(error, SADDLE_INVALID_OPTION, "the solve has already begun");
    return take_start(answer->iterate.point.x, x, answer->lp.columns, 1, "x", error) &&
           take_start(answer->iterate.point.y, y, answer->lp.rows, model_sense(answer->model), "y",
                      error);
}

enum saddle_status limit_reached(const struct saddle_solver *solver)
{
    if (solver->course.iterations >= solver->options.iteration_limit)
        return SADDLE_ITERATION_LIMIT;
    return solver->seconds >= solver->options.time_limit ? SADDLE_TIME_LIMIT : SADDLE_IN_PROGRESS;
}

static enum saddle_event iterate(struct saddle_solver *solver)
{
    struct course *course = &solver->course;
    enum saddle_status limit = limit_reached(solver);
    if (limit != SADDLE_IN_PROGRESS)
        return finish(solver, limit);
    int64_t work = run_work(&solver->run), to_check = steps_to_check(solver);
    int64_t steps = fewer(to_check, solver->options.iteration_limit - course->iterations);
    steps = fewer(steps, 1 + WORK_PER_ADVANCE / work);
    run_steps(&solver->run, (int)steps);
    solver->has_candidate = true;
    course->iterations += steps;
    course->work += steps * work;
    enum saddle_event event = steps == to_check ? check(solver) : SADDLE_EVENT_WORKING;
    /* At once: a checkpoint taken in between would not hold the last candidate. */
    if (event == SADDLE_EVENT_WORKING && course->iterations >= solver->options.iteration_limit)
        return finish(solver, SADDLE_ITERATION_LIMIT);
    return event;
}

enum saddle_event saddle_solver_advance(struct saddle_solver *solver, struct saddle_error *error)
{
    if (solver->answer.status != SADDLE_IN_PROGRESS)
        return SADDLE_EVENT_DONE;
    double began = now();
    bool preparing = solver->stage != STAGE_ITERATING;
    bool too_late = !solver->saved_state && solver->seconds >= solver->options.time_limit;
    if (solver->ranks && !solver->answer.ranks && solver->stage == STAGE_LAYOUT && !too_late)
        enlist_followers(solver);
    announce(solver, CALL_ADVANCE);
    enum saddle_event event = !preparing ? iterate(solver)
                              : too_late ? finish(solver, SADDLE_TIME_LIMIT)
                                         : prepare(solver);
    solver->seconds += now() - began;
    if (event == SADDLE_EVENT_FAILED)
        out_of_memory(error);
    else if (event != SADDLE_EVENT_WORKING)
        solver->progress.seconds = solver->seconds;
    return event;
}

const struct saddle_progress *saddle_solver_progress(const struct saddle_solver *solver)
{
    return &solver->progress;
}

bool saddle_solver_can_save(const struct saddle_solver *solver)
{
    return solver->stage == STAGE_ITERATING || solver->answer.status != SADDLE_IN_PROGRESS;
}

void evaluate_answer_so_far(struct saddle_solver *solver)
{
    if (solver->answer.status != SADDLE_IN_PROGRESS)
        return;
    announce(solver, CALL_EVALUATE);
    if (solver->stage == STAGE_ITERATING)
        answer_take(&solver->answer, &solver->problem, solver->presolve, &solver->current, false,
                    threads_of(solver));
    answer_evaluate(&solver->answer, threads_of(solver));
}

struct saddle_result *saddle_solver_result(struct saddle_solver *solver, struct saddle_error *error)
{
    evaluate_answer_so_far(solver);
    return answer_result(&solver->answer, &solver->progress, solver->method->name, error);
}

void saddle_solver_free(struct saddle_solver *solver)
{
    if (!solver)
        return;
    run_close(&solver->run);
    problem_free(&solver->working_set.problem);
    problem_free(&solver->problem);
    presolve_free(solver->presolve);
    answer_free(&solver->answer);
    pool_free(&solver->pool);
    pool_free(&solver->units_pool);
    free(solver->saved_state);
    free(solver);
}

struct saddle_result *saddle_solve(const struct saddle_model *model,
                                   const struct saddle_options *options, struct saddle_error *error)
{
    struct saddle_solver *solver = saddle_solver_create(model, options, error);
    enum saddle_event event = solver ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
    while (event != SADDLE_EVENT_DONE && event != SADDLE_EVENT_FAILED)
        event = saddle_solver_advance(solver, error);
    struct saddle_result *result =
        event == SADDLE_EVENT_DONE ? saddle_solver_result(solver, error) : NULL;
    saddle_solver_free(solver);
    return result;
}

int64_t saddle_memory_estimate(int64_t rows, int64_t columns, int64_t nonzeros)
{
    return 64 * nonzeros + 400 * (rows + columns) + (1 << 20);
}
