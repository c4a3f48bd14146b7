/* POST /v1/jobs/{id}/share */
#include "server/api/call.h"
#include "server/store/audit_rows.h"
#include "server/support/lines.h"

enum {
    MOST_MEMBERS = 1000
};

struct sharing {
    struct call *call;
    const Saddle__ShareRequest *request;
};

static bool check_members(struct database *db, const Saddle__ShareRequest *request,
                          struct saddle_error *error)
{
    struct token token;
    if (request->n_members > MOST_MEMBERS)
        return FAIL(error, SADDLE_TOO_LARGE,
                    "a job can be shared with up to %d members, or with '*'", MOST_MEMBERS);
    for (size_t k = 0; k < request->n_members; k++) {
        const char *name = request->members[k];
        if (strcmp(name, "*") == 0 && request->n_members > 1)
            return FAIL(error, BAD_REQUEST, "members[%zu]: '*' is every member, and stands alone",
                        k);
        if (strcmp(name, "*") != 0 && !(token_named(db, name, &token) && token.is_member))
            return !database_has_failed(db) &&
                   FAIL(error, BAD_REQUEST, "members[%zu]: there is no member named '%.80s'", k,
                        name);
    }
    return true;
}

static bool write_shares(struct database *db, void *context, struct saddle_error *error)
{
    const struct sharing *sharing = context;
    const Saddle__ShareRequest *request = sharing->request;
    struct call *call = sharing->call;
    struct job job;
    if (!job_find(db, call->id, &job, call->arena) || !check_members(db, request, error))
        return false;
    job.shared_with = request->n_members > 0
                          ? join_lines(call->arena, request->members, request->n_members)
                          : NULL;
    char *detail =
        arena_format(call->arena, "with\n%s", job.shared_with ? job.shared_with : "no one\n");
    for (char *at = detail; at && (at = strchr(at, '\n'));)
        *at = at[1] ? ' ' : '\0';
    return arena_check(call->arena, error) && job_share(db, &job) &&
           audit(db, call->caller.name, "shared", job.id, detail);
}

static bool share_job(struct call *call)
{
    struct sharing sharing = {call, read_request(call)};
    return sharing.request && store_write(call->api->store, write_shares, &sharing, &call->error) &&
           reply_with_job(call);
}

const struct route share_route = {
    "POST",
    "/v1/jobs/{id}/share",
    "shareJob",
    "Say which members may read a job",
    share_job,
    .request = &saddle__share_request__descriptor,
    .reply = &saddle__job__descriptor,
};
