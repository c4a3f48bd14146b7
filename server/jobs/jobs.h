/* Jobs and their states.
 *
 *     queued <-> running -> finished | failed
 *     queued, running -> paused          queued, running, paused -> cancelled
 *     paused, cancelled, failed, finished -> queued, by resuming
 *
 * The database is the truth: each function returns once its change is on disk. */
#ifndef SERVER_JOBS_JOBS_H
#define SERVER_JOBS_JOBS_H

#include "server/jobs/worker.h"
#include "server/support/config.h"

struct jobs {
    const struct config *config;
    struct store *store;
    struct scheduler scheduler;
    struct observer observer;
    struct recorder recorders[RECORDERS];
    struct workplace workplace;
    struct statistics statistics;
    uv_thread_t *threads; /* the housekeeper, then the workers */
    int thread_count;
    uv_mutex_t lock;
    struct order *orders; /* in progress; a job gets one at a time */
    uv_cond_t order_ended;
    uv_cond_t wake; /* the housekeeper */
    bool stopping;
};

/* Queues what was interrupted, and starts the threads. After a failure there is nothing to stop. */
bool jobs_start(struct jobs *jobs, const struct config *config, struct store *store,
                struct observer observer, struct saddle_error *error);
/* Returns when running jobs have saved their state. They continue at the next start. */
void jobs_stop(struct jobs *jobs);
/* Once nothing calls the functions below. */
void jobs_free(struct jobs *jobs);

/* A job, or the jobs of a sweep, which differ only in their derivations. */
struct new_job {
    const char *name, *parent, *idempotency_key; /* may be NULL */
    const char *parent_name;                     /* stands in for a name; may be NULL */
    const char *labels;                          /* one to a line; may be NULL */
    const struct token *caller;
    struct saddle_permit permit; /* is asked while the blobs are written */
    int64_t priority;
    struct saddle_options *options;        /* gets the daemon's defaults */
    struct saddle_model *model;            /* may be taken over, and is then set to NULL */
    int64_t stored_model;                  /* the blob that already holds it, or 0 */
    const Saddle__Start *start;            /* may be NULL */
    int64_t request_hash;                  /* from fork_request_hash; 0 for a submission */
    const Saddle__Derivation *derivations; /* one for each job; may be NULL */
    const double *sweep_values;            /* the same */
    int sweep_size;
    int64_t parent_bytes; /* of its checkpoints, which is the forecast for each job of a sweep */
};

/* create.c. Fails if the queue has no room for `count` more. */
bool jobs_have_room(struct jobs *jobs, int count, struct saddle_error *error);
/* Leaves the first new job's id in `id`; for a repeated idempotency key, the earlier job's. */
bool jobs_create(struct jobs *jobs, struct new_job *request, char id[JOB_ID_SIZE],
                 struct saddle_error *error);

#define RESUME_OPTIONS                                                                             \
    "tolerance|criterion|crossover|conflict|time_limit|iteration_limit|threads|ranks|"             \
    "mip_gap|mip_absolute_gap|node_limit|"                                                         \
    "keep_checkpoints|checkpoints"

/* control.c. Asking for the state that a job is in is no error. */
bool jobs_pause(struct jobs *jobs, const struct token *caller, const char *id,
                struct saddle_error *error);
bool jobs_cancel(struct jobs *jobs, const struct token *caller, const char *id,
                 struct saddle_error *error);
/* The permit is for reading a finished job's result, to see whether it is damaged. */
bool jobs_resume(struct jobs *jobs, const struct token *caller, const char *id,
                 const struct saddle_options *changes, struct saddle_permit permit,
                 struct saddle_error *error);
/* Without a caller this is retention, which leaves a job that has been resumed meanwhile. */
bool jobs_delete(struct jobs *jobs, const struct token *caller, const char *id,
                 struct saddle_error *error);

#endif
