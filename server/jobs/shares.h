/* The scheduler's choices: who starts, who gets a core, and who makes way.
 *
 * Priority comes first. Among equals, cores are divided evenly between accounts. Each member has an
 * account, and everyone else shares one. A core that cannot be divided goes to the account that has
 * used less. Within an account, jobs take turns.
 *
 * A job makes way only just after a step that its checkpoint keeps, so sharing never stops it. A
 * step may take far longer than a turn. That time counts as its account's use, so the others get it
 * back. */
#ifndef SERVER_JOBS_SHARES_H
#define SERVER_JOBS_SHARES_H

#include "server/jobs/loans.h"
#include "server/jobs/task.h"

struct account {
    char member[TOKEN_NAME_SIZE];
    int most_threads;       /* its quota */
    struct task_list queue; /* by falling priority, then by arrival */
    int tasks;              /* in any list */
    /* Of its running tasks, as shares_deal has last counted them: */
    int running, ranks, threads;
    double core_seconds; /* since the daemon started */
    double used;         /* the same, but on a par with the others whenever it has been idle */
    struct account *next;
};

struct shares {
    int workers, cores;
    int64_t memory;
    double time_slice;
    struct account accounts;  /* the first is everyone else's */
    struct task_list running; /* oldest first */
    struct loans loans;
    double counted_at, dealt_at;
};

/* Adds the time since the last call to each account's use. */
void shares_count(struct shares *shares, double now);
/* For an account that has had no tasks: neither its idle time nor its past counts. */
void shares_welcome(struct shares *shares, struct account *account);
/* Gives each running task its threads. */
void shares_deal(struct shares *shares, double now);
/* By running tasks and by loans. */
int64_t shares_memory_in_use(const struct shares *shares);
struct spare_memory shares_spare_memory(const struct shares *shares);
bool shares_have_room(const struct shares *shares, const struct task *waiting);
/* The task to start when there is room for it, or NULL. */
struct task *shares_next(const struct shares *shares);
/* For a running task that has just made a step, and took `setup_seconds` to get going. One yields
 * at a time. */
bool shares_must_yield(const struct shares *shares, const struct task *task, double setup_seconds,
                       double now);
/* A sentence on why a queued job of this account and priority is not running. */
const char *shares_wait_reason(const struct shares *shares, const struct account *account,
                               int64_t number, int64_t priority);

#endif
