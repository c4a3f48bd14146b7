/* A repair is three solves, which saddle.h describes, within one job. The first two each end by
 * queuing the job again, with their result as its last checkpoint. So a stage is interrupted and
 * resumed like any solve, and the step to the next one is a single transaction. */
#ifndef SERVER_JOBS_REPAIR_H
#define SERVER_JOBS_REPAIR_H

#include "server/store/store.h"

/* Before a job is loaded: takes it to its next stage, if its last checkpoint has ended one. If that
 * has meant reading its model, `*problem` becomes what it is now to solve, and otherwise NULL. */
bool repair_advance(struct store *store, const char *id, struct saddle_model **problem,
                    struct saddle_error *error);

#endif
