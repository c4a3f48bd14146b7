/* saddled quota NAME: sets those quotas that have a flag, and shows them all beside the member's
 * use. */
#include "server/commands.h"
#include "server/store/audit_rows.h"
#include "server/store/quota_rows.h"
#include "server/store/token_rows.h"

struct standing {
    const struct config *config;
    char texts[4][SADDLE_NUMBER_SIZE];
    int64_t queued_jobs, stored_bytes;
};

static bool update(struct database *db, void *context, struct saddle_error *error)
{
    struct standing *standing = context;
    const struct config *config = standing->config;
    const char *name = config->operands[1];
    struct token token;
    if (!token_named(db, name, &token) || !token.is_member)
        return !database_has_failed(db) &&
               FAIL(error, NOT_FOUND, "there is no member named '%.80s'", name);
    struct quotas before = quotas_of(db, name), quotas = before;
    if (!config_read_quota("queued-jobs", config->queued_jobs, NO_QUOTA, &quotas.queued_jobs,
                           error) ||
        !config_read_quota("stored-bytes", config->stored_bytes, NO_QUOTA, &quotas.stored_bytes,
                           error) ||
        !config_read_quota("threads", config->threads, NO_QUOTA, &quotas.threads, error) ||
        !config_read_quota("priority", config->priority, NO_QUOTA, &quotas.priority, error))
        return false;
    const int64_t values[] = {quotas.queued_jobs, quotas.stored_bytes, quotas.threads,
                              quotas.priority};
    for (int k = 0; k < 4; k++)
        snprintf(standing->texts[k], SADDLE_NUMBER_SIZE, values[k] == NO_QUOTA ? "none" : "%lld",
                 (long long)values[k]);
    standing->queued_jobs = queued_jobs_of(db, name);
    standing->stored_bytes = stored_bytes_of(db, name);
    char detail[8 * SADDLE_NUMBER_SIZE];
    snprintf(detail, sizeof detail, "queued_jobs=%s stored_bytes=%s threads=%s priority=%s",
             standing->texts[0], standing->texts[1], standing->texts[2], standing->texts[3]);
    return memcmp(&before, &quotas, sizeof quotas) == 0 ||
           (quotas_set(db, name, quotas) && audit(db, BY_COMMAND_LINE, "quotas_set", name, detail));
}

bool manage_quotas(const struct config *config, struct saddle_error *error)
{
    struct standing standing = {.config = config};
    if (!config->operands[1] || config->operands[2])
        return FAIL(error, BAD_REQUEST,
                    "use 'quota NAME', with any of --queued-jobs, --stored-bytes, --threads and "
                    "--priority");
    struct store *store = store_open(config->data_dir, false, error);
    bool ok = store && store_write(store, update, &standing, error);
    store_close(store);
    if (ok)
        printf("queued_jobs   %s (%lld in use)\nstored_bytes  %s (%lld in use)\nthreads       "
               "%s\npriority      %s\n",
               standing.texts[0], (long long)standing.queued_jobs, standing.texts[1],
               (long long)standing.stored_bytes, standing.texts[2], standing.texts[3]);
    return ok;
}
