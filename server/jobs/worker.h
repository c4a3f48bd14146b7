#ifndef SERVER_JOBS_WORKER_H
#define SERVER_JOBS_WORKER_H

#include "server/jobs/recorder.h"
#include "server/support/config.h"

enum {
    MOST_STARTS_WITHOUT_PROGRESS = 3
};

struct workplace {
    const struct config *config;
    struct store *store;
    struct scheduler *scheduler;
    struct recorder *recorder;
};

/* A worker thread's body: runs tasks until the scheduler stops. Takes a struct workplace. */
void work_until_stopped(void *workplace);

#endif
