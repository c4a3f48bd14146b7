/* Who is calling, and what they may see and do. No route has a say in that: a job in the path is
 * checked before the route runs, and any other is found through a view that lacks other members'
 * jobs. */
#include "server/api/call.h"
#include "server/support/clock.h"

#include <strings.h>

#define XXH_INLINE_ALL
#include <xxhash.h>

static const char *secret_of(const struct http_request *request)
{
    const char *header = http_header(request, "Authorization");
    return header && strncasecmp(header, "Bearer ", 7) == 0 ? header + 7 + strspn(header + 7, " ")
                                                            : NULL;
}

uint64_t sender_of(const struct http_request *request)
{
    const char *secret = secret_of(request);
    return secret ? XXH3_64bits(secret, strlen(secret)) : NO_SENDER;
}

static bool check_token(struct call *call, struct database *db)
{
    const char *secret = secret_of(call->request);
    const struct token *caller = &call->caller;
    struct saddle_error *error = &call->error;
    char time[TIME_SIZE];
    if (!secret)
        return FAIL(error, UNAUTHORIZED,
                    "this daemon needs a token, as 'Authorization: Bearer TOKEN'");
    if (!token_with_secret(db, secret, &call->caller))
        return !database_has_failed(db) &&
               FAIL(error, UNAUTHORIZED, "the token is unknown or revoked");
    if (caller->expires_at && caller->expires_at <= wall_milliseconds())
        return FAIL(error, UNAUTHORIZED, "the token expired at %s; the operator can replace it",
                    format_time(caller->expires_at, time));
    if (call->route->is_for_operators && (caller->is_member || !caller->can_write))
        return FAIL(error, FORBIDDEN, "this needs an operator's token");
    return caller->can_write || !changes_something(call->route) ||
           FAIL(error, FORBIDDEN, "the token is read-only");
}

/* A fork can be retried after its parent has been deleted. Such a request goes on, to find its key.
 */
static bool may_be_retry(struct call *call)
{
    return call->route->status == 202 && idempotency_key(call);
}

static bool check_job(struct call *call, struct database *db)
{
    struct job job;
    if (!call->caller.is_member || !strstr(call->route->path, "{id}"))
        return true;
    database_restrict(db, call->caller.name);
    if (!job_find(db, call->id, &job, call->arena))
        return may_be_retry(call);
    return !changes_something(call->route) ||
           (job.owner && strcmp(job.owner, call->caller.name) == 0) ||
           FAIL(&call->error, FORBIDDEN, "the job is shared with you only for reading");
}

bool check_access(struct call *call)
{
    const struct api *api = call->api;
    struct database *db = store_begin(api->store, &call->error);
    bool needs_token = api->always_needs_token || (db && tokens_exist(db));
    call->caller = (struct token){.can_write = !needs_token};
    bool is_allowed = db && (!needs_token || call->route->is_public ||
                             (check_token(call, db) && check_job(call, db)));
    /* Health must be readable when the database is not. */
    if (!store_end(db))
        return call->route->is_public;
    return needs_token ? is_allowed
                       : http_check_origin(call->request, api->config->allowed_hosts, &call->error);
}

struct database *open_view(struct call *call)
{
    struct database *db = store_begin(call->api->store, &call->error);
    if (db && call->caller.is_member)
        database_restrict(db, call->caller.name);
    if (db)
        database_set_permit(db, call->permit);
    return db;
}

bool open_job(struct call *call, struct database **db, struct job *job)
{
    *db = open_view(call);
    bool found = *db && job_find(*db, call->id, job, call->arena);
    call->work.is_on_job |= found;
    return found;
}

/* No header has a line break, so no one else can write a member's key. */
const char *idempotency_key(struct call *call)
{
    const char *key = http_header(call->request, "Idempotency-Key");
    if (!key || !*key)
        return NULL;
    return call->caller.is_member ? arena_format(call->arena, "%s\n%s", call->caller.name, key)
                                  : key;
}
