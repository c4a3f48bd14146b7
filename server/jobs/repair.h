/* A repair is three solves, which saddle.h describes, within one job. The first two each end by
 * queuing the job again, with their result as its last checkpoint. So a stage is interrupted and
 * resumed like any solve, and the step to the next one is a single transaction. */
#ifndef SERVER_JOBS_REPAIR_H
#define SERVER_JOBS_REPAIR_H

#include "server/store/store.h"

static inline bool ends_repair_stage(enum saddle_status status)
{
    return status != SADDLE_IN_PROGRESS && status != SADDLE_TIME_LIMIT &&
           status != SADDLE_ITERATION_LIMIT;
}

/* Before a job is loaded: takes it to its next stage, if its last checkpoint has ended one. */
bool repair_advance(struct store *store, const char *id, struct saddle_error *error);

#endif
