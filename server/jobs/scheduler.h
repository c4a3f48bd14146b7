/* Which jobs run, on how many threads, and when they make way. It knows nothing of the database. */
#ifndef SERVER_JOBS_SCHEDULER_H
#define SERVER_JOBS_SCHEDULER_H

#include "server/store/job_rows.h"

#include <uv.h>

/* Why a task is to stop, in rising order of precedence. */
enum stop {
    KEEP_GOING,
    STOP_TO_YIELD,
    STOP_TO_SHUT_DOWN,
    STOP_TO_PAUSE,
    STOP_TO_CANCEL,
    STOP_TO_DELETE
};

/* A job from when it is queued until its outcome is on disk. */
struct task {
    int64_t number, priority, memory;
    int64_t factor_memory; /* beyond that; the scheduler sets it */
    char id[JOB_ID_SIZE];
    int most_threads, ranks;
    int losses;                 /* of its ranks, since its last checkpoint */
    struct saddle_model *model; /* its own, if it can start without reading the stored one */
    bool has_run;
    bool inherited; /* from before the daemon started, so it may be why the daemon stopped */
    /* The scheduler's own: */
    struct task *previous, *next;
    enum stop stop;
    int threads;
    double claimed_at;
};

struct task_list {
    struct task *first, *last;
    int count;
};

struct scheduler {
    int workers, cores;
    int64_t memory;
    double time_slice;
    uv_mutex_t lock;
    uv_cond_t can_start, settled;
    struct task_list queue;   /* by falling priority, then by arrival */
    struct task_list running; /* oldest first */
    struct task_list ending;  /* no longer running, but not yet recorded */
    bool stopping;
};

struct load {
    int running, queued, threads;
};

void task_free(struct task *task);

/* Set the first four fields before. */
void scheduler_init(struct scheduler *scheduler);
/* Frees the tasks that are left. */
void scheduler_free(struct scheduler *scheduler);

/* Takes over a task from malloc. Its model is freed unless it can start at once. */
void scheduler_add(struct scheduler *scheduler, struct task *task);
/* Blocks until a task may start. NULL once the scheduler is stopping. */
struct task *scheduler_claim(struct scheduler *scheduler);
/* What a running task is to do now, and with how many threads. It is asked to yield only if it has
 * been able to since `setup_seconds` after it was claimed; a negative value means not yet. */
enum stop scheduler_poll(struct scheduler *scheduler, struct task *task, double setup_seconds,
                         int *threads);
/* Sets what a running task needs for a factor. False if there is no room for that beside the
 * others, and then the task must make way, and starts again when there is. */
bool scheduler_admit_factor(struct scheduler *scheduler, struct task *task, int64_t bytes);
/* Frees the task's worker, cores and memory. */
void scheduler_release(struct scheduler *scheduler, struct task *task);
/* With its outcome on disk, queues a released task again, or frees it. */
void scheduler_settle(struct scheduler *scheduler, struct task *task, bool queue_again);

/* Takes a job out of the scheduler, stopping it first if it runs. Leaves its task in `removed` if
 * it was in the queue. False if its outcome was not on disk within `seconds`. */
bool scheduler_withdraw(struct scheduler *scheduler, int64_t number, enum stop why, double seconds,
                        struct task **removed);
bool scheduler_is_deleting(struct scheduler *scheduler, const struct task *task);
void scheduler_stop(struct scheduler *scheduler);
struct load scheduler_load(struct scheduler *scheduler);

#endif
