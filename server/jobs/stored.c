#include "server/jobs/stored.h"

#include "server/store/blobs.h"

#include <stdio.h>

#define SOURCE(db, blob) blob_source(&(struct blob_reader){db, blob, 0, {0}})

static bool blame_model(struct saddle_error *error)
{
    return failed_with(error, SADDLE_CORRUPT) &&
           FAIL(error, SADDLE_CORRUPT, "the job's model cannot be read: %s", error->message);
}

struct saddle_model *stored_model(struct database *db, const struct job *job,
                                  struct saddle_error *error)
{
    struct saddle_model *model = saddle_model_load(SOURCE(db, job->model), error);
    if (!model)
        blame_model(error);
    return model;
}

struct saddle_result *stored_result(struct database *db, const struct job *job,
                                    const struct saddle_model *model, struct saddle_error *error)
{
    for (struct checkpoint checkpoint = {0}; checkpoint_previous(db, job->number, &checkpoint);) {
        struct saddle_result *result =
            saddle_checkpoint_result(model, SOURCE(db, checkpoint.blob), error);
        if (result && job->state != FINISHED) {
            result->status = SADDLE_IN_PROGRESS;
            result->ray = NULL;
            result->vertex = false;
            snprintf(result->message, sizeof result->message,
                     "The job is %s; this is its latest checkpoint.", job_state_name(job->state));
        }
        if (result || !failed_with(error, SADDLE_CORRUPT))
            return result;
        if (job->state == FINISHED) {
            saddle_fail(error, SADDLE_CORRUPT,
                        "the result cannot be read: %s; resume the job to compute it again",
                        error->message);
            return NULL;
        }
    }
    (void)FAIL(error, CONFLICT, "the job is %s, and has no checkpoint%s",
               job_state_name(job->state),
               job->state <= RUNNING ? " yet; add ?wait=SECONDS to wait for its result" : "");
    return NULL;
}

struct saddle_result *stored_restart_point(struct database *db, const struct job *job,
                                           const struct saddle_model *model, int64_t restart,
                                           struct saddle_error *error)
{
    struct checkpoint checkpoint;
    if (checkpoint_find(db, job->number, restart, &checkpoint))
        return saddle_checkpoint_result(model, SOURCE(db, checkpoint.blob), error);
    (void)FAIL(error, NOT_FOUND, "the job keeps no checkpoint for restart %lld",
               (long long)restart);
    return NULL;
}

const Saddle__Start *stored_start(struct database *db, const struct job *job,
                                  const struct saddle_model *model, struct arena *arena,
                                  struct saddle_error *error)
{
    return start_read(arena, SOURCE(db, job->start), model, error);
}

bool stored_checkpoint_is_sound(struct database *db, const struct saddle_model *model, int64_t blob,
                                struct saddle_error *error)
{
    struct saddle_solver *solver = saddle_solver_create(model, NULL, error);
    bool is_sound = solver && saddle_solver_restore(solver, SOURCE(db, blob), error);
    saddle_solver_free(solver);
    return is_sound;
}

bool stored_load(struct database *db, const struct job *job, struct engine *engine,
                 struct checkpoint *used, bool *skipped, struct saddle_error *error)
{
    struct saddle_span options = {job->options, strlen(job->options)};
    if (!engine_feed(engine, ENGINE_OPTIONS, saddle_span_source(&options), error) ||
        !engine_feed(engine, ENGINE_MODEL, SOURCE(db, job->model), error))
        return blame_model(error);
    for (*used = (struct checkpoint){0}; checkpoint_previous(db, job->number, used);
         *skipped = true) {
        if (engine_feed(engine, ENGINE_RESTORE, SOURCE(db, used->blob), error))
            return true;
        if (!failed_with(error, SADDLE_CORRUPT))
            return false;
    }
    *used = (struct checkpoint){0};
    if (!job->start || engine_feed(engine, ENGINE_START, SOURCE(db, job->start), error))
        return true;
    *skipped = true;
    return failed_with(error, SADDLE_CORRUPT);
}
