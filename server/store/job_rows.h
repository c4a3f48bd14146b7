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

/* Beside those of enum saddle_repair_stage. The database holds these numbers. */
#define NO_REPAIR ((enum saddle_repair_stage)0)

enum {
    JOB_ID_SIZE = 17,
    MAX_NAME_BYTES = 1000
};

/* Texts that are not set are NULL, and times and blobs 0. migrations/ explains the fields. */
struct job {
    int64_t number;
    char id[JOB_ID_SIZE];
    enum job_state state;
    const char *name, *status, *message, *options, *warnings, *parent, *stalled, *idempotency_key;
    int64_t priority, rows, columns, integers, nonzeros, model, start;
    int64_t created_at, started_at, finished_at, runs, starts_without_progress, request_hash;
    double seconds_left; /* NaN if unknown */
    const char *labels, *sweep, *owner, *shared_with;
    int64_t derivation, repair_stage, by_member;
    double sweep_value;
    const char *sort_key; /* only in a sorted list */
};

static inline bool is_being_repaired(const struct job *job)
{
    return job->repair_stage == SADDLE_LEAST_CHANGE || job->repair_stage == SADDLE_BEST_OBJECTIVE;
}

/* The member whose share the job uses, or "" for the share of all other tokens. */
static inline const char *member_of(const struct job *job)
{
    return job->by_member && job->owner ? job->owner : "";
}

/* Fails with NOT_FOUND in the database's error if there is no such job. */
bool job_find(struct database *db, const char *id, struct job *job, struct arena *arena);
/* False if there is none. */
bool job_at(struct database *db, int64_t number, struct job *job, struct arena *arena);
/* A restricted view counts only the member's own. */
void jobs_count(struct database *db, int64_t counts[JOB_STATE_COUNT]);
/* Of the optimal jobs in the same sweep, the one whose value is nearest. False if there is none. */
bool job_nearest_in_sweep(struct database *db, const struct job *job, struct job *nearest,
                          struct arena *arena);
/* Writes the id of the job that ended first, if it did so before `time`. */
bool job_ended_before(struct database *db, int64_t time, char id[JOB_ID_SIZE]);

/* Sets `number`. Fails with NOT_FOUND if the model's blob has gone. */
bool job_insert(struct database *db, struct job *job);
/* Brings the indexes of its labels and its shares up to date. */
bool job_index(struct database *db, const struct job *job);
/* Writes its `shared_with`. */
bool job_share(struct database *db, const struct job *job);
/* Writes its stage and its three blobs, and drops its checkpoints. The next run is no resume. */
bool job_advance_repair(struct database *db, const struct job *job);
/* Also sets or clears the time at which it ended. */
bool job_set_state(struct database *db, int64_t number, enum job_state state, const char *status,
                   const char *message);
bool job_set_options(struct database *db, int64_t number, const char *options);
bool job_add_warning(struct database *db, int64_t number, const char *warning);
/* Makes it RUNNING, and counts the start as one without progress. */
bool job_note_start(struct database *db, int64_t number);
bool job_note_progress(struct database *db, int64_t number);
/* Copies what lists are sorted by from the job's latest trace point. */
bool job_note_point(struct database *db, int64_t number, const struct saddle_progress *point);
/* The number of the next job that has run and has no such copy, or 0. */
int64_t job_without_point_after(struct database *db, int64_t number);
/* Makes the jobs of earlier releases as quick to search as new ones. */
bool jobs_fold_names(struct database *db);
bool job_set_forecast(struct database *db, int64_t number, double seconds_left,
                      const char *stalled);
bool job_delete(struct database *db, int64_t number);
/* Deletes a job whose trace or list of checkpoints is damaged, and leaves those in the file. */
bool job_abandon(struct database *db, int64_t number);

/* After a restart: fails the running jobs that have had `most_starts` without progress, and queues
 * the others. */
bool jobs_recover(struct database *db, int64_t most_starts, const char *message);

#endif
