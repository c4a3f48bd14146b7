#include "server/jobs/quotas.h"

#define QUOTA "%s's quota "

static bool admit_bytes(const char *member, int64_t quota, int64_t used, struct demand demand,
                        struct saddle_error *error)
{
    int64_t more = demand.bytes + demand.later_bytes;
    return (more ? more : 1) <= quota - used ||
           FAIL(error, QUOTA_EXCEEDED,
                QUOTA "stored_bytes is %lld, of which %lld are in use, and this needs %s%lld more; "
                      "delete some jobs%s",
                member, (long long)quota, (long long)used,
                demand.later_bytes ? "about "
                : more             ? ""
                                   : "at least ",
                (long long)(more ? more : 1), demand.later_bytes ? ", or sweep fewer values" : "");
}

bool quotas_admit(struct database *db, const char *member, struct demand demand,
                  struct saddle_error *error)
{
    struct quotas quotas = quotas_of(db, member);
    int64_t queued = quotas.queued_jobs == NO_QUOTA ? 0 : queued_jobs_of(db, member);
    int64_t bytes = quotas.stored_bytes == NO_QUOTA ? 0 : stored_bytes_of(db, member);
    if (database_has_failed(db))
        return false;
    if (demand.priority > quotas.priority)
        return FAIL(error, QUOTA_EXCEEDED, QUOTA "priority is %lld, and the job's priority is %lld",
                    member, (long long)quotas.priority, (long long)demand.priority);
    if (demand.ranks > quotas.threads)
        return FAIL(error, QUOTA_EXCEEDED,
                    QUOTA "threads is %lld, and the job's ranks would use %lld", member,
                    (long long)quotas.threads, (long long)demand.ranks);
    return admit_bytes(member, quotas.stored_bytes, bytes, demand, error) &&
           (demand.jobs <= quotas.queued_jobs - queued ||
            FAIL(error, QUOTA_OF_JOBS_EXCEEDED,
                 QUOTA "queued_jobs is %lld, of which %lld are in use, and this needs %lld more%s",
                 member, (long long)quotas.queued_jobs, (long long)queued, (long long)demand.jobs,
                 demand.jobs > quotas.queued_jobs && demand.jobs > 1 ? "; split the sweep" : ""));
}

bool quotas_let_begin(struct database *db, const char *member, struct saddle_error *error)
{
    int64_t quota = quotas_of(db, member).stored_bytes, used = stored_bytes_of(db, member);
    return !database_has_failed(db) &&
           (used <= quota ||
            FAIL(error, QUOTA_EXCEEDED,
                 "The job has not begun, since " QUOTA "stored_bytes is %lld, and %lld are in use. "
                 "Delete some jobs, and resume it.",
                 member, (long long)quota, (long long)used));
}

void quotas_publish(struct store *store, struct scheduler *scheduler)
{
    struct saddle_error tried_again_soon;
    struct arena arena = {0};
    size_t count = 0;
    struct database *db = store_begin(store, &tried_again_soon);
    const char **owners = db ? owners_select(db, &count, &arena) : NULL;
    for (size_t k = 0; k < count; k++) {
        struct quotas quotas = quotas_of(db, owners[k]);
        if (!database_has_failed(db))
            scheduler_limit_threads(scheduler, owners[k], quotas.threads);
    }
    store_end(db);
    arena_free(&arena);
}
