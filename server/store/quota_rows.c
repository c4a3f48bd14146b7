#include "server/store/quota_rows.h"

#include "server/store/database.h"

#define OWNERS "SELECT owner FROM storage UNION SELECT member FROM quotas"
#define OWNERS_AND_TOKENS OWNERS " UNION SELECT name FROM tokens"

struct quotas quotas_of(struct database *db, const char *member)
{
    sqlite3_stmt *row =
        query(db,
              "SELECT ifnull(queued_jobs, ?2), ifnull(stored_bytes, ?2), ifnull(threads, ?2), "
              "ifnull(priority, ?2) FROM quotas WHERE member = ?1",
              "ti", member, NO_QUOTA);
    return next_row(db, row)
               ? (struct quotas){sqlite3_column_int64(row, 0), sqlite3_column_int64(row, 1),
                                 sqlite3_column_int64(row, 2), sqlite3_column_int64(row, 3)}
               : (struct quotas){NO_QUOTA, NO_QUOTA, NO_QUOTA, NO_QUOTA};
}

bool quotas_set(struct database *db, const char *member, struct quotas quotas)
{
    return EXECUTE(db,
                   "INSERT OR REPLACE INTO quotas VALUES (?1, nullif(?2, ?6), nullif(?3, ?6), "
                   "nullif(?4, ?6), nullif(?5, ?6))",
                   "tiiiii", member, quotas.queued_jobs, quotas.stored_bytes, quotas.threads,
                   quotas.priority, NO_QUOTA);
}

int64_t queued_jobs_of(struct database *db, const char *owner)
{
    return QUERY_INTEGER(db,
                         "SELECT count(*) FROM jobs INDEXED BY jobs_by_owner_and_state WHERE owner "
                         "= ? AND state IN ('queued', 'running')",
                         "t", owner);
}

int64_t stored_bytes_of(struct database *db, const char *owner)
{
    return QUERY_INTEGER(db, "SELECT bytes FROM storage WHERE owner = ?", "t", owner);
}

static const char **select_names(struct database *db, const char *counting, const char *listing,
                                 size_t *count, struct arena *arena)
{
    size_t room = (size_t)QUERY_INTEGER(db, counting, "");
    const char **names = arena_array(arena, room, sizeof *names);
    sqlite3_stmt *row = query(db, listing, "");
    for (*count = 0; names && *count < room && next_row(db, row) &&
                     (names[*count] = arena_text(arena, column_text(row, 0)));)
        ++*count;
    return names;
}

const char **owners_select(struct database *db, size_t *count, struct arena *arena)
{
    return select_names(db, "SELECT count(*) FROM (" OWNERS ")", OWNERS " ORDER BY 1", count,
                        arena);
}

const char **owners_and_tokens_select(struct database *db, size_t *count, struct arena *arena)
{
    return select_names(db, "SELECT count(*) FROM (" OWNERS_AND_TOKENS ")",
                        OWNERS_AND_TOKENS " ORDER BY 1", count, arena);
}
