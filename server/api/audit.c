/* GET /v1/audit */
#include "server/api/call.h"
#include "server/store/audit_rows.h"

static Saddle__AuditEntry *entry_to_message(struct arena *arena, const struct audit_entry *entry)
{
    Saddle__AuditEntry *message = NEW_MESSAGE(arena, audit_entry);
    if (message)
        *message = (Saddle__AuditEntry){message->base,          time_text(arena, entry->time),
                                        (char *)entry->actor,   (char *)entry->action,
                                        (char *)entry->subject, (char *)entry->detail};
    return message;
}

static bool get_audit_trail(struct call *call)
{
    const struct http_request *request = call->request;
    struct audit_entry like = {http_parameter(request, "actor"), http_parameter(request, "action"),
                               .subject = http_parameter(request, "subject")};
    int limit = (int)parameter_number(call, "limit", 50);
    Saddle__AuditTrail trail = SADDLE__AUDIT_TRAIL__INIT;
    struct audit_entry *entries = arena_array(call->arena, (size_t)limit + 1, sizeof *entries);
    trail.entries = arena_array(call->arena, (size_t)limit, sizeof(void *));
    if (!parameter_cursor(call, &like.number) || !arena_check(call->arena, &call->error))
        return false;
    struct database *db = open_view(call);
    int count = db ? audit_select(db, &like, entries, limit + 1, call->arena) : 0;
    for (int k = 0; k < count && k < limit; k++)
        trail.entries[trail.n_entries++] = entry_to_message(call->arena, &entries[k]);
    if (count > limit)
        trail.next = arena_format(call->arena, "%lld", (long long)entries[limit - 1].number);
    return store_end(db) && reply_message(call, &trail);
}

static const struct parameter PARAMETERS[] = {
    {"actor", TEXT, "Only what the token with this name did", .most = TOKEN_NAME_SIZE},
    {"action", TEXT, "Only this action", .most = SEGMENT_SIZE},
    {"subject", TEXT, "Only what was done to the job with this id, or the token with this name",
     .most = TOKEN_NAME_SIZE},
    {"limit", INTEGER, "How many entries; 50 by default", 1, 1000, NULL},
    {"cursor", TEXT, "The `next` of the page before", .most = SEGMENT_SIZE},
    {0},
};

const struct route audit_route = {
    "GET",
    "/v1/audit",
    "getAuditTrail",
    "List who did what, newest first; for operators",
    get_audit_trail,
    PARAMETERS,
    .reply = &saddle__audit_trail__descriptor,
    .is_for_operators = true,
};
