#include "engine/engine.h"

#include "proto/submission.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct local_engine {
    struct engine engine;
    const struct saddle_ranks *ranks;
    struct saddle_options *options;
    struct saddle_solver *solver;
};

static bool read_up_to(struct saddle_source in, void *bytes, size_t most,
                       struct saddle_error *error)
{
    ptrdiff_t count;
    for (size_t size = 0;
         (count = in.read(in.context, (char *)bytes + size, most - size, error)) > 0;)
        size += (size_t)count;
    return count == 0;
}

static bool read_options(struct local_engine *self, struct saddle_source in,
                         struct saddle_error *error)
{
    char text[OPTIONS_TEXT_SIZE] = "";
    self->options =
        read_up_to(in, text, sizeof text - 1, error) ? options_from_text(text, NULL, error) : NULL;
    return self->options != NULL;
}

static bool read_model(struct local_engine *self, struct saddle_source in,
                       struct saddle_error *error)
{
    self->engine.model = self->engine.model ? self->engine.model : saddle_model_load(in, error);
    self->solver = self->engine.model ? saddle_solver_create_on(self->ranks, self->engine.model,
                                                                self->options, error)
                                      : NULL;
    return self->solver != NULL;
}

static bool read_start(struct local_engine *self, struct saddle_source in,
                       struct saddle_error *error)
{
    struct arena arena = {0};
    const Saddle__Start *start = start_read(&arena, in, self->engine.model, error);
    bool ok = start && start_apply(start, self->solver, error);
    arena_free(&arena);
    return ok;
}

static bool read_counts(struct local_engine *self, struct saddle_source in,
                        struct saddle_error *error)
{
    struct saddle_progress last = {0};
    return read_up_to(in, &last, sizeof last, error) &&
           saddle_solver_count_from(self->solver, &last, error);
}

static bool advance(struct local_engine *self, struct saddle_error *error)
{
    struct engine_report *report = &self->engine.report;
    saddle_solver_set_threads(self->solver, self->engine.threads);
    saddle_solver_limit_factor_memory(self->solver, self->engine.most_factor_memory);
    report->event = saddle_solver_advance(self->solver, error);
    if (report->event != SADDLE_EVENT_DONE)
        return report->event != SADDLE_EVENT_FAILED;
    struct saddle_result *result = saddle_solver_result(self->solver, error);
    if (!result)
        return false;
    report->status = result->status;
    snprintf(report->message, sizeof report->message, "%s", result->message);
    saddle_result_free(result);
    return true;
}

static bool perform(struct local_engine *self, enum engine_request request, struct saddle_source in,
                    struct saddle_sink out, struct saddle_error *error)
{
    switch (request) {
    case ENGINE_OPTIONS:
        return read_options(self, in, error);
    case ENGINE_MODEL:
        return read_model(self, in, error);
    case ENGINE_RESTORE:
        return saddle_solver_restore(self->solver, in, error);
    case ENGINE_START:
        return read_start(self, in, error);
    case ENGINE_COUNT:
        return read_counts(self, in, error);
    case ENGINE_ADVANCE:
        return advance(self, error);
    default:
        return saddle_solver_save(self->solver, out, error);
    }
}

static void report_activity(struct activity *activity, const struct saddle_solver *solver)
{
    *stpncpy(activity->name, saddle_solver_activity(solver), ACTIVITY_SIZE - 1) = '\0';
    activity->phase_count = saddle_solver_phases(solver, activity->phases, MOST_PHASES);
}

static bool perform_and_report(struct engine *engine, enum engine_request request,
                               struct saddle_source in, struct saddle_sink out,
                               struct saddle_error *error)
{
    struct local_engine *self = (struct local_engine *)engine;
    bool ok = perform(self, request, in, out, error);
    if (self->solver) {
        engine->report.progress = *saddle_solver_progress(self->solver);
        engine->report.factor_memory = saddle_solver_factor_memory(self->solver);
        engine->report.standing = saddle_solver_standing(self->solver);
        report_activity(&engine->report.activity, self->solver);
    }
    return ok;
}

static struct saddle_snapshot *take_snapshot(struct engine *engine, struct saddle_error *error)
{
    return saddle_solver_snapshot(((struct local_engine *)engine)->solver, error);
}

static void free_engine(struct engine *engine)
{
    struct local_engine *self = (struct local_engine *)engine;
    saddle_solver_free(self->solver);
    saddle_model_free(self->engine.model);
    saddle_options_free(self->options);
    free(self);
}

struct engine *engine_create(const struct saddle_ranks *ranks, struct saddle_model *model,
                             struct saddle_error *error)
{
    struct local_engine *self = malloc(sizeof *self);
    if (!self) {
        saddle_model_free(model);
        saddle_fail(error, SADDLE_NO_MEMORY, "out of memory");
        return NULL;
    }
    *self = (struct local_engine){
        {perform_and_report, free_engine, take_snapshot, model, .threads = 1}, .ranks = ranks};
    return &self->engine;
}
