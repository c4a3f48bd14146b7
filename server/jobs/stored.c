#include "server/jobs/stored.h"

#include "proto/submission.h"
#include "server/store/blobs.h"

#include <stdio.h>

#define SOURCE(db, blob) blob_source(&(struct blob_reader){db, blob, 0, {0}})

struct saddle_model *stored_model(struct database *db, const struct job *job,
                                  struct saddle_error *error)
{
    struct saddle_model *model = saddle_model_load(SOURCE(db, job->model), error);
    if (!model && failed_with(error, SADDLE_CORRUPT))
        saddle_fail(error, SADDLE_CORRUPT, "the job's model cannot be read: %s", error->message);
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

static bool apply_start(struct database *db, const struct job *job, struct saddle_solver *solver,
                        struct saddle_error *error)
{
    struct arena arena = {0};
    const Saddle__Start *start =
        message_read(&arena, &saddle__start__descriptor, SOURCE(db, job->start), false,
                     &(struct input_limits){0}, error);
    bool fits = start && (start->n_x == 0 || (int64_t)start->n_x == job->columns) &&
                (start->n_y == 0 || (int64_t)start->n_y == job->rows);
    bool ok = fits ? saddle_solver_start_from(solver, start->n_x ? start->x : NULL,
                                              start->n_y ? start->y : NULL, error)
                   : start && FAIL(error, SADDLE_CORRUPT, "the job's starting point is damaged");
    arena_free(&arena);
    return ok;
}

bool stored_restore(struct database *db, const struct job *job, struct saddle_solver *solver,
                    struct checkpoint *used, bool *skipped, struct saddle_error *error)
{
    for (*used = (struct checkpoint){0}; checkpoint_previous(db, job->number, used);
         *skipped = true) {
        if (saddle_solver_restore(solver, SOURCE(db, used->blob), error))
            return true;
        if (!failed_with(error, SADDLE_CORRUPT))
            return false;
    }
    *used = (struct checkpoint){0};
    return !job->start || apply_start(db, job, solver, error);
}
