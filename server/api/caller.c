/* GET /v1/me and /v1/members: tokens, their use and their quotas. */
#include "server/api/call.h"
#include "server/store/quota_rows.h"

#define SET_QUOTA(message, quotas, name)                                                           \
    ((message)->has_##name = (quotas).name != NO_QUOTA, (message)->name = (quotas).name)

static void add_share(struct call *call, struct database *db, Saddle__Caller *message)
{
    struct quotas quotas = quotas_of(db, message->name);
    SET(message->use, threads, scheduler_load(&call->api->jobs->scheduler, message->name).threads);
    if (!(message->quotas = NEW_MESSAGE(call->arena, use)))
        return;
    SET_QUOTA(message->quotas, quotas, queued_jobs);
    SET_QUOTA(message->quotas, quotas, stored_bytes);
    SET_QUOTA(message->quotas, quotas, threads);
    SET_QUOTA(message->quotas, quotas, priority);
}

/* `name` is empty if the daemon has no tokens, and `token` is NULL if it has been revoked. */
static Saddle__Caller *describe(struct call *call, struct database *db, const char *name,
                                const struct token *token)
{
    Saddle__Caller *message = NEW_MESSAGE(call->arena, caller);
    if (message && token) {
        message->role = token->is_member ? "member" : token->can_write ? "operator" : "reader";
        message->expires_at = time_text(call->arena, token->expires_at);
        SET(message, can_write, token->can_write);
    }
    if (!message || !*name || !(message->name = arena_text(call->arena, name)) ||
        !(message->use = NEW_MESSAGE(call->arena, use)))
        return message;
    SET(message->use, queued_jobs, queued_jobs_of(db, name));
    SET(message->use, stored_bytes, stored_bytes_of(db, name));
    if (!token || token->is_member)
        add_share(call, db, message);
    return message;
}

static bool get_caller(struct call *call)
{
    struct database *db = open_view(call);
    const Saddle__Caller *message =
        db ? describe(call, db, call->caller.name, &call->caller) : NULL;
    return store_end(db) && reply_message(call, message);
}

static bool list_members(struct call *call)
{
    Saddle__MemberList list = SADDLE__MEMBER_LIST__INIT;
    struct database *db = open_view(call);
    size_t count = 0;
    const char **names = db ? owners_and_tokens_select(db, &count, call->arena) : NULL;
    list.members = arena_array(call->arena, count, sizeof(void *));
    for (; list.members && list.n_members < count; list.n_members++) {
        struct token token;
        const char *name = names[list.n_members];
        Saddle__Caller *member = list.members[list.n_members] =
            describe(call, db, name, token_named(db, name, &token) ? &token : NULL);
        /* Only those with a share of the cores have their use of them counted. */
        if (member && member->quotas)
            SET(member->use, core_seconds,
                scheduler_load(&call->api->jobs->scheduler, name).core_seconds);
    }
    return store_end(db) && reply_message(call, &list);
}

const struct route caller_route = {
    "GET",       "/v1/me",
    "getCaller", "Get your token's name and role, your use and your quotas",
    get_caller,  .reply = &saddle__caller__descriptor,
};

const struct route members_route = {
    "GET",
    "/v1/members",
    "listMembers",
    "List the tokens, with their use and their quotas; for operators",
    list_members,
    .reply = &saddle__member_list__descriptor,
    .is_for_operators = true,
};
