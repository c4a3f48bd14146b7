/* GET /v1/me */
#include "server/api/call.h"
#include "server/store/quota_rows.h"

#define SET_QUOTA(message, quotas, name)                                                           \
    ((message).has_##name = (quotas).name != NO_QUOTA, (message).name = (quotas).name)

static bool get_caller(struct call *call)
{
    const struct token *caller = &call->caller;
    Saddle__Caller message = SADDLE__CALLER__INIT;
    Saddle__Use use = SADDLE__USE__INIT, limits = SADDLE__USE__INIT;
    struct database *db = open_view(call);
    message.role = caller->is_member ? "member" : caller->can_write ? "operator" : "reader";
    message.expires_at = time_text(call->arena, caller->expires_at);
    SET(&message, can_write, caller->can_write);
    if (db && *caller->name) {
        message.name = (char *)caller->name;
        message.use = &use;
        SET(&use, queued_jobs, queued_jobs_of(db, caller->name));
        SET(&use, stored_bytes, stored_bytes_of(db, caller->name));
    }
    if (db && caller->is_member) {
        struct quotas quotas = quotas_of(db, caller->name);
        message.quotas = &limits;
        SET(&use, threads, scheduler_load(&call->api->jobs->scheduler, caller->name).threads);
        SET_QUOTA(limits, quotas, queued_jobs);
        SET_QUOTA(limits, quotas, stored_bytes);
        SET_QUOTA(limits, quotas, threads);
        SET_QUOTA(limits, quotas, priority);
    }
    return store_end(db) && reply_message(call, &message);
}

const struct route caller_route = {
    "GET",       "/v1/me",
    "getCaller", "Get your token's name and role, your use and your quotas",
    get_caller,  .reply = &saddle__caller__descriptor,
};
