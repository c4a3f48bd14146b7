/* Hands tasks to workers and memory to requests, and takes them back, as shares.h decides. It knows
 * nothing of the database. */
#ifndef SERVER_JOBS_SCHEDULER_H
#define SERVER_JOBS_SCHEDULER_H

#include "server/jobs/shares.h"

#include <uv.h>

struct scheduler {
    struct shares shares;
    uv_mutex_t lock;
    uv_cond_t can_start, settled;
    struct task_list ending; /* no longer running, but not yet recorded */
    struct task *kept;       /* those that wait with their engines, oldest first */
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
/* What a running task is to do now, and with how many threads. It is asked to yield only just after
 * a step. It then gives the seconds that its turn's set-up took, and otherwise a negative value. */
enum stop scheduler_poll(struct scheduler *scheduler, struct task *task, double setup_seconds,
                         int *threads);
/* Writes `notice`, which must last until the task is released, and shows it. */
void scheduler_put_up(struct scheduler *scheduler, struct task *task, struct notice *notice,
                      const struct activity *activity);
/* Sets what a running task needs beyond its estimate. False if there is no room for that beside the
 * others, and then the task must make way, and starts again when there is. */
bool scheduler_admit_extra(struct scheduler *scheduler, struct task *task, int64_t bytes);
/* Before a task that makes way is released. If it is likely to run again soon, takes over its
 * engine and returns true. Unless its memory is needed meanwhile, the task has it when it is
 * claimed. */
bool scheduler_keep_engine(struct scheduler *scheduler, struct task *task, struct engine *engine);
/* Frees the task's worker, cores and memory. */
void scheduler_release(struct scheduler *scheduler, struct task *task);
/* With its outcome on disk, queues a released task again, or frees it. */
void scheduler_settle(struct scheduler *scheduler, struct task *task, bool queue_again);

/* Raises a request's loan to `bytes`, if there is room now. Repay it either way. */
bool scheduler_lend(struct scheduler *scheduler, struct loan *loan, int64_t bytes, bool is_patient);
/* Whether a job or another request is waiting for it to be repaid. */
bool scheduler_misses(struct scheduler *scheduler, const struct loan *loan);
void scheduler_repay(struct scheduler *scheduler, struct loan *loan);

/* Takes a job out of the scheduler, stopping it first if it runs. Leaves its task in `removed` if
 * it was in the queue. False if its outcome was not on disk within `seconds`. */
bool scheduler_withdraw(struct scheduler *scheduler, int64_t number, enum stop why,
                        const char *actor, double seconds, struct task **removed);
struct stop_order scheduler_order_for(struct scheduler *scheduler, const struct task *task);
bool scheduler_is_deleting(struct scheduler *scheduler, const struct task *task);
void scheduler_stop(struct scheduler *scheduler);
/* Of one member, or with NULL of everyone. */
struct load scheduler_load(struct scheduler *scheduler, const char *member);
/* False unless a worker has the job. */
bool scheduler_read_notice(struct scheduler *scheduler, int64_t number, struct notice *notice);
const char *scheduler_wait_reason(struct scheduler *scheduler, const struct job *job);

#endif
