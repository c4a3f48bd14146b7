/* Holds members to their quotas. Made within the change that queues the jobs, a check is exact. It
 * is also made before, so that nothing is written for a request that will be refused. */
#ifndef SERVER_JOBS_QUOTAS_H
#define SERVER_JOBS_QUOTAS_H

#include "server/jobs/scheduler.h"
#include "server/store/quota_rows.h"

struct demand {
    int64_t jobs, priority, ranks;
    int64_t bytes;       /* that are stored with the jobs; 0 if that is not known yet */
    int64_t later_bytes; /* that a sweep's jobs are expected to add */
};

/* Before the jobs are queued. */
bool quotas_admit(struct database *db, const char *member, struct demand demand,
                  struct saddle_error *error);
/* Fails with QUOTA_EXCEEDED if the member's earlier jobs have stored more than the quota, so that
 * no other may begin. */
bool quotas_let_begin(struct database *db, const char *member, struct saddle_error *error);
/* Tells the scheduler each member's quota of threads, which a command can change at any time. */
void quotas_publish(struct store *store, struct scheduler *scheduler);

#endif
