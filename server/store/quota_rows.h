/* What each owner uses, and what each member may. */
#ifndef SERVER_STORE_QUOTA_ROWS_H
#define SERVER_STORE_QUOTA_ROWS_H

#include "proto/arena.h"
#include "server/store/store.h"

#define NO_QUOTA INT64_MAX

/* Running jobs count as queued, since they may be again at any time. */
struct quotas {
    int64_t queued_jobs, stored_bytes, threads, priority;
};

struct quotas quotas_of(struct database *db, const char *member);
bool quotas_set(struct database *db, const char *member, struct quotas quotas);

int64_t queued_jobs_of(struct database *db, const char *owner);
int64_t stored_bytes_of(struct database *db, const char *owner);
/* In alphabetical order, everyone who has had a job or a quota. From `arena`. */
const char **owners_select(struct database *db, size_t *count, struct arena *arena);
/* The same, with everyone who has a token. */
const char **owners_and_tokens_select(struct database *db, size_t *count, struct arena *arena);

#endif
