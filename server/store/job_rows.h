/* The jobs table. Functions that return bool fail only when the database does, unless they say
 * more. */
#ifndef SERVER_STORE_JOB_ROWS_H
#define SERVER_STORE_JOB_ROWS_H

#include "proto/arena.h"
#include "server/store/store.h"

/* In the order of JOB_STATES. Those from FINISHED on have ended. */
enum job_state {
    QUEUED,
    RUNNING,
    PAUSED,
    FINISHED,
    CANCELLED,
    FAILED,
    JOB_STATE_COUNT
};
#define JOB_STATES "queued|running|paused|finished|cancelled|failed"

const char *job_state_name(enum job_state state);

enum {
    JOB_ID_SIZE = 17
};

/* Texts that are not set are NULL, and times and blobs 0. migrations/ explains the fields. */
struct job {
    int64_t number;
    char id[JOB_ID_SIZE];
    enum job_state state;
    const char *name, *status, *message, *options, *warnings, *parent, *stalled, *idempotency_key;
    int64_t priority, rows, columns, nonzeros, model, start;
    int64_t created_at, started_at, finished_at, runs, starts_without_progress, request_hash;
    double seconds_left; /* NaN if unknown */
};

/* NULL texts and a 0 do not filter. */
struct job_filter {
    const char *state, *name, *search, *id_prefix, *idempotency_key;
    int64_t before; /* only jobs with a lower number */
};

/* Fills `jobs` with up to `limit`, newest first, their texts from `arena`. Returns how many. */
int jobs_select(struct database *db, const struct job_filter *filter, struct job *jobs, int limit,
                struct arena *arena);
/* Fails with NOT_FOUND in the database's error if there is no such job. */
bool job_find(struct database *db, const char *id, struct job *job, struct arena *arena);
/* False if there is none. */
bool job_at(struct database *db, int64_t number, struct job *job, struct arena *arena);
void jobs_count(struct database *db, int64_t counts[JOB_STATE_COUNT]);
/* Writes the id of the job that ended first, if it did so before `time`. */
bool job_ended_before(struct database *db, int64_t time, char id[JOB_ID_SIZE]);

/* Sets `number`. Fails with NOT_FOUND if the model's blob has gone. */
bool job_insert(struct database *db, struct job *job);
/* Also sets or clears the time at which it ended. */
bool job_set_state(struct database *db, int64_t number, enum job_state state, const char *status,
                   const char *message);
bool job_set_options(struct database *db, int64_t number, const char *options);
bool job_add_warning(struct database *db, int64_t number, const char *warning);
/* Makes it RUNNING, and counts the start as one without progress. */
bool job_note_start(struct database *db, int64_t number);
bool job_note_progress(struct database *db, int64_t number);
bool job_set_forecast(struct database *db, int64_t number, double seconds_left,
                      const char *stalled);
bool job_delete(struct database *db, int64_t number);
/* Deletes a job whose trace or list of checkpoints is damaged, and leaves those in the file. */
bool job_abandon(struct database *db, int64_t number);

/* After a restart: fails the running jobs that have had `most_starts` without progress, and queues
 * the others. */
bool jobs_recover(struct database *db, int64_t most_starts, const char *message);

#endif
