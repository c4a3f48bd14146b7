#ifndef SERVER_JOBS_WORKER_H
#define SERVER_JOBS_WORKER_H

#include "server/jobs/recorder.h"

struct workplace {
    struct store *store;
    struct scheduler *scheduler;
    struct recorder *recorder;
    double checkpoint_interval;
};

/* A worker thread's body: runs tasks until the scheduler stops. Takes a struct workplace. */
void work_until_stopped(void *workplace);

#endif
