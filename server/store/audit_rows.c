#include "server/store/audit_rows.h"

#include "server/store/database.h"
#include "server/support/clock.h"

bool audit(struct database *db, const char *actor, const char *action, const char *subject,
           const char *detail)
{
    return EXECUTE(db, "INSERT INTO audit VALUES (NULL, ?, nullif(?, ''), ?, ?, nullif(?, ''))",
                   "itttt", wall_milliseconds(), actor, action, subject, detail);
}

int audit_select(struct database *db, const struct audit_entry *like, struct audit_entry *entries,
                 int limit, struct arena *arena)
{
    sqlite3_stmt *row = query(
        db,
        "SELECT actor, action, subject, detail, number, time FROM audit WHERE number < ?1 AND (?2 "
        "IS NULL OR actor = ?2) "
        "AND (?3 IS NULL OR action = ?3) AND (?4 IS NULL OR subject = ?4) ORDER BY number DESC",
        "ittt", like->number ? like->number : INT64_MAX, like->actor, like->action, like->subject);
    int count = 0;
    while (count < limit && next_row(db, row))
        entries[count++] = (struct audit_entry){
            arena_text(arena, column_text(row, 0)), arena_text(arena, column_text(row, 1)),
            arena_text(arena, column_text(row, 2)), arena_text(arena, column_text(row, 3)),
            sqlite3_column_int64(row, 4),           sqlite3_column_int64(row, 5)};
    return count;
}

bool audit_has_before(struct database *db, int64_t time)
{
    return QUERY_INTEGER(db, "SELECT time < ? FROM audit ORDER BY number LIMIT 1", "i", time);
}

bool audit_forget_before(struct database *db, int64_t time)
{
    return EXECUTE(db,
                   "DELETE FROM audit WHERE number IN (SELECT number FROM audit ORDER BY number "
                   "LIMIT 1000) AND time < ?",
                   "i", time);
}
