/* A job from when it is queued until its outcome is on disk. */
#ifndef SERVER_JOBS_TASK_H
#define SERVER_JOBS_TASK_H

#include "engine/engine.h"
#include "server/store/job_rows.h"
#include "server/store/token_rows.h"

/* Why a task is to stop, in rising order of precedence. */
enum stop {
    KEEP_GOING,
    STOP_TO_YIELD,
    STOP_TO_SHUT_DOWN,
    STOP_TO_PAUSE,
    STOP_TO_CANCEL,
    STOP_TO_DELETE
};

/* Who has asked for that, for the audit trail. */
struct stop_order {
    bool is_given;
    char actor[TOKEN_NAME_SIZE];
};

/* What a worker shows of its task. */
struct notice {
    struct activity activity;
    double since; /* when the activity's name last changed */
};

struct task {
    int64_t number, priority, memory;
    int64_t extra_memory; /* beyond that, for factors and snapshots; the scheduler sets it */
    char id[JOB_ID_SIZE], sweep[JOB_ID_SIZE];
    char member[TOKEN_NAME_SIZE]; /* empty unless its owner is one */
    int most_threads, ranks;
    int losses;                 /* of its ranks, since its last checkpoint */
    struct saddle_model *model; /* its own, if it can start without reading the stored one */
    struct engine *engine;      /* of its last turn, if it has been kept in memory since */
    bool has_run, is_being_repaired;
    bool inherited; /* from before the daemon started, so it may be why the daemon stopped */
    /* The scheduler's own: */
    struct task *previous, *next, *next_kept;
    struct account *account;
    enum stop stop;
    struct stop_order order;
    const struct notice *notice; /* while it runs, and once its worker has put one up */
    int threads;
    double queued_at, claimed_at, released_at;
    double setup_seconds; /* the longest that a turn has needed */
};

struct task_list {
    struct task *first, *last;
    int count;
};

/* The bytes that it needs to run, without a large factor. */
int64_t memory_for(const struct job *job);
static inline int64_t task_memory(const struct task *task)
{
    return task->memory + task->extra_memory;
}

/* NULL if out of memory. */
struct task *task_for(const struct job *job, struct saddle_error *error);
void task_free(struct task *task);

#endif
