#ifndef SERVER_JOBS_WORKER_H
#define SERVER_JOBS_WORKER_H

#include "server/jobs/recorder.h"
#include "server/support/config.h"
#include "server/support/histogram.h"

enum {
    MOST_STARTS_WITHOUT_PROGRESS = 3,
    /* One for small jobs, and one for those whose checkpoints would hold them up. */
    RECORDERS = 2
};

/* Since the daemon started. */
struct statistics {
    struct histogram queue_wait, solve_time;
    atomic_llong solves[SADDLE_NODE_LIMIT + 1]
                       [SADDLE_PHASE_BRANCH_AND_CUT + 1]; /* by status and last phase */
};

struct workplace {
    const struct config *config;
    struct store *store;
    struct scheduler *scheduler;
    struct recorder *recorders;
    struct statistics *statistics;
};

/* A worker thread's body: runs tasks until the scheduler stops. Takes a struct workplace. */
void work_until_stopped(void *workplace);

#endif
