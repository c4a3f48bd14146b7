/* Creates solvers: for callers, and nested in a search, which needs its LPs solved. */
#include "model/model.h"
#include "solve/options.h"
#include "solve/solver.h"
#include "support/error.h"

#include <omp.h>
#include <stdlib.h>
#include <unistd.h>

/* A checkpoint that cannot be used only costs its progress. */
static struct saddle_solver *create_nested(const struct saddle_model *model,
                                           const struct saddle_options *given,
                                           struct saddle_span checkpoint)
{
    struct saddle_error error;
    struct saddle_options options = *given;
    options.relax_integrality = true;
    options.time_limit = INFINITY;
    options.iteration_limit = INT64_MAX;
    struct saddle_solver *solver = saddle_solver_create(model, &options, &error);
    if (solver && checkpoint.size > 0 &&
        !saddle_solver_restore(solver, saddle_span_source(&checkpoint), &error) &&
        error.code == SADDLE_NO_MEMORY) {
        saddle_solver_free(solver);
        return NULL;
    }
    return solver;
}

static struct activity_report advance_nested(struct saddle_solver *solver,
                                             struct resources resources)
{
    struct saddle_error no_memory;
    const struct phase_context *context = &solver->context;
    const struct phase_log *log = &context->answer.phases;
    saddle_solver_set_threads(solver, resources.threads);
    saddle_solver_limit_factor_memory(solver, resources.memory);
    enum saddle_event event = saddle_solver_advance(solver, &no_memory);
    struct phase_log_entry last =
        log->count > 0 ? log->entries[log->count - 1] : (struct phase_log_entry){0};
    return (struct activity_report){event,
                                    can_save(solver) ? solver->standing : SADDLE_SETTING_UP,
                                    saddle_solver_activity(solver),
                                    last.phase,
                                    last.reason,
                                    context->trace.iterations,
                                    (int64_t)work_so_far(&solver->schedule) + context->turn.work,
                                    saddle_solver_factor_memory(solver)};
}

static bool save_nested(struct saddle_solver *solver, struct saved_bytes *checkpoint)
{
    struct saddle_error no_memory;
    struct saved_bytes bytes = {0};
    if (!can_save(solver))
        return true;
    bool ok = saddle_solver_save(solver, saved_bytes_sink(&bytes), &no_memory);
    free(ok ? checkpoint->bytes : bytes.bytes);
    *checkpoint = ok ? bytes : *checkpoint;
    return ok;
}

const struct lp_solver NESTED_SOLVER = {create_nested, advance_nested, saddle_solver_result,
                                        save_nested, saddle_solver_free};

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
    if (!fit_options(&given, ranks, error) || !saddle_options_suit(&given, model, error))
        return NULL;
    struct saddle_solver *solver = calloc(1, sizeof *solver);
    if (!solver || !answer_create(&solver->context.answer, model) ||
        !best_point_create(&solver->context.best, &solver->context.answer.lp)) {
        saddle_solver_free(solver);
        out_of_memory(error);
        return NULL;
    }
    solver->spare_lock = (pthread_mutex_t)PTHREAD_MUTEX_INITIALIZER;
    solver->given_options = given;
    solver->context.options = options_resolved(&given);
    solver->schedule = schedule_create(&solver->context);
    solver->context.memory.most = (int64_t)sysconf(_SC_PHYS_PAGES) * sysconf(_SC_PAGESIZE);
    solver->context.kernels = given.algorithm.kernels;
    solver->context.trace.sense = model_sense(model);
    saddle_solver_set_threads(solver, given.threads ? omp_get_num_procs() : omp_get_max_threads());
    solver->context.answer.has_integers = is_searched(model, &given);
    solver->search_activity = "setting_up";
    if (!solver->context.answer.has_integers ||
        (solver->integers =
             integer_solve_create(&solver->context, &solver->given_options, &NESTED_SOLVER)))
        return solver;
    saddle_solver_free(solver);
    out_of_memory(error);
    return NULL;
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
        solver->team = (struct team){ranks, .model = model};
        saddle_solver_set_threads(solver, omp_get_max_threads());
    }
    return solver;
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
