/* Holds members to their quotas. Made within the change that queues the jobs, a check is exact. */
#ifndef SERVER_JOBS_QUOTAS_H
#define SERVER_JOBS_QUOTAS_H

#include "server/jobs/scheduler.h"
#include "server/store/quota_rows.h"

struct demand {
    int64_t jobs, priority, ranks;
};

/* Before the jobs are queued. */
bool quotas_admit(struct database *db, const char *member, struct demand demand,
                  struct saddle_error *error);
/* After their data has been added to the `before` bytes that the member had. */
bool quotas_admit_bytes(struct database *db, const char *member, int64_t before,
                        struct saddle_error *error);
/* Tells the scheduler each member's quota of threads, which a command can change at any time. */
void quotas_publish(struct store *store, struct scheduler *scheduler);

#endif
