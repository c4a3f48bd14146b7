/* Hands tasks to workers, and takes them back, as shares.h decides. It knows nothing of the
 * database. */
#ifndef SERVER_JOBS_SCHEDULER_H
#define SERVER_JOBS_SCHEDULER_H

#include "server/jobs/shares.h"

#include <uv.h>

struct scheduler {
    struct shares shares;
    uv_mutex_t lock;
    uv_cond_t can_start, settled;
    struct task_list ending; /* no longer running, but not yet recorded */
    bool stopping;
};

struct load {
    int running, queued, threads;
    double core_seconds; /* since the daemon started */
};

/* Set the first four fields of `shares` before. */
void scheduler_init(struct scheduler *scheduler);
/* Frees the tasks that are left. */
void scheduler_free(struct scheduler *scheduler);

/* Takes over a task from malloc. Its model is freed unless it can start at once. */
void scheduler_add(struct scheduler *scheduler, struct task *task);
/* Sets a member's quota. */
void scheduler_limit_threads(struct scheduler *scheduler, const char *member, int64_t threads);
/* Blocks until a task may start. NULL once the scheduler is stopping. */
struct task *scheduler_claim(struct scheduler *scheduler);
/* Waits, for up to a second, until the jobs of its sweep that have just ended are on disk. */
void scheduler_await_neighbours(struct scheduler *scheduler, const struct task *task);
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
bool scheduler_withdraw(struct scheduler *scheduler, int64_t number, enum stop why,
                        const char *actor, double seconds, struct task **removed);
struct stop_order scheduler_order_for(struct scheduler *scheduler, const struct task *task);
bool scheduler_is_deleting(struct scheduler *scheduler, const struct task *task);
void scheduler_stop(struct scheduler *scheduler);
/* Of one member, or with NULL of everyone. */
struct load scheduler_load(struct scheduler *scheduler, const char *member);
const char *scheduler_wait_reason(struct scheduler *scheduler, const struct job *job);

#endif
