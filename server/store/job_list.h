/* Lists of jobs: filtered, sorted, and a page at a time. A restricted view lists only the jobs that
 * its member may see. */
#ifndef SERVER_STORE_JOB_LIST_H
#define SERVER_STORE_JOB_LIST_H

#include "server/store/job_rows.h"

/* In the order of JOB_SORTS. */
enum job_sort {
    BY_CREATION,
    BY_NAME,
    BY_STATE, /* or the status, once there is one */
    BY_OWNER,
    BY_OBJECTIVE,
    BY_SECONDS,
    BY_NONZEROS
};
#define JOB_SORTS "created|name|state|owner|objective|seconds|nonzeros"

/* Zeroed, it lists all jobs, newest first. NULL texts do not filter. */
struct job_filter {
    const char *state, *status, *name, *search, *id_prefix, *idempotency_key, *label, *sweep,
        *owner;
    bool only_sweeps;
    bool groups_sweeps; /* the first of a sweep's jobs that passes stands for them all */
    enum job_sort sort;
    bool is_ascending;
    /* The number and the sort key of the last job of the page before. */
    int64_t after;
    const char *after_key;
};

/* Fills `jobs` with up to `limit`, their texts from `arena`. Returns how many. Ties go by creation,
 * and jobs that lack the number that is sorted by come last. */
int jobs_select(struct database *db, const struct job_filter *filter, struct job *jobs, int limit,
                struct arena *arena);
/* The last that is queued, or else running. False if there is none. */
bool job_last_active_in_sweep(struct database *db, const char *sweep, struct job *job,
                              struct arena *arena);

struct sweep_summary {
    int32_t jobs, active, optimal;
    double least_value, most_value;
    double least_objective, most_objective; /* NaN if none is optimal */
    double seconds;
};

struct sweep_summary sweep_summary_of(struct database *db, const char *sweep);

#endif
