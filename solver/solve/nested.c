#include "solve/nested.h"

#include "solve/solver.h"

#include <stdlib.h>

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
                                    context->memory.wanted};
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
