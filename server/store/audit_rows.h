/* The audit trail. An entry is written within the change that it tells of. */
#ifndef SERVER_STORE_AUDIT_ROWS_H
#define SERVER_STORE_AUDIT_ROWS_H

#include "proto/arena.h"
#include "server/store/store.h"

/* No token can have these names. */
#define BY_RETENTION "(retention)"
#define BY_COMMAND_LINE "(command line)"

/* saddle.proto's AuditEntry explains the texts. `actor` and `detail` may be NULL or empty. */
struct audit_entry {
    const char *actor, *action, *subject, *detail;
    int64_t number, time;
};

bool audit(struct database *db, const char *actor, const char *action, const char *subject,
           const char *detail);
/* Up to `limit` entries, newest first. They have the texts that `like` has, and if it has a number,
 * a lower one. Returns how many. */
int audit_select(struct database *db, const struct audit_entry *like, struct audit_entry *entries,
                 int limit, struct arena *arena);
bool audit_has_before(struct database *db, int64_t time);
/* Deletes a bounded number of the entries from before `time`. */
bool audit_forget_before(struct database *db, int64_t time);

#endif
