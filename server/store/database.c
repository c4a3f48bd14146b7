#include "server/store/database.h"

#include "server/support/search.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>

static bool check(struct database *db, int code)
{
    if (code == SQLITE_OK || code == SQLITE_ROW || code == SQLITE_DONE || db->failed)
        return !db->failed;
    db->failed = true;
    int primary = code & 0xff, number = db->handle ? sqlite3_system_errno(db->handle) : 0;
    if (primary == SQLITE_NOMEM)
        return no_memory(db->error);
    if (primary == SQLITE_CORRUPT || primary == SQLITE_NOTADB)
        return FAIL(db->error, SADDLE_CORRUPT,
                    "the stored data is damaged; the operator can run 'saddled check'");
    if (primary == SQLITE_FULL || (primary == SQLITE_IOERR && number != 0))
        return storage_failure(db->error, primary == SQLITE_FULL ? ENOSPC : number);
    return FAIL(db->error, SADDLE_IO_ERROR, "the daemon's storage failed: %s",
                sqlite3_errmsg(db->handle));
}

static void sql_casefold(sqlite3_context *context, int count, sqlite3_value **values)
{
    (void)count;
    const char *text = (const char *)sqlite3_value_text(values[0]);
    char *folded = casefold(text ? text : "");
    if (folded)
        sqlite3_result_text(context, folded, -1, free);
    else
        sqlite3_result_error_nomem(context);
}

struct database *database_open(const char *path, int flags, const char *vfs,
                               struct saddle_error *error)
{
    struct database *db = calloc(1, sizeof *db);
    if (!db) {
        no_memory(error);
        return NULL;
    }
    database_attach(db, error);
    db->room = INT64_MAX;
    if (check(db, sqlite3_open_v2(path, &db->handle, flags | SQLITE_OPEN_NOMUTEX, vfs)) &&
        check(db,
              sqlite3_create_function(db->handle, "casefold", 1, SQLITE_UTF8 | SQLITE_DETERMINISTIC,
                                      NULL, sql_casefold, NULL, NULL)) &&
        check(db, sqlite3_busy_timeout(db->handle, BUSY_MILLISECONDS)) &&
        run_script(db,
                   "PRAGMA temp_store = MEMORY; PRAGMA cache_size = -1024; PRAGMA user_version"))
        return db;
    database_close(db);
    return NULL;
}

void database_close(struct database *db)
{
    if (!db)
        return;
    for (int k = 0; k < CACHED_STATEMENTS; k++)
        sqlite3_finalize(db->statements[k]);
    sqlite3_finalize(db->composed);
    sqlite3_close(db->handle);
    free(db);
}

void database_attach(struct database *db, struct saddle_error *error)
{
    db->error = error;
    db->failed = false;
    db->member = NULL;
    db->permit = (struct saddle_permit){0};
}

void database_restrict(struct database *db, const char *member)
{
    db->member = member;
}

void database_set_permit(struct database *db, struct saddle_permit permit)
{
    db->permit = permit;
}

struct saddle_permit database_permit(const struct database *db)
{
    return db->permit;
}

bool database_has_failed(const struct database *db)
{
    return db->failed;
}

bool forgive_damage(struct database *db)
{
    bool is_damage = db->failed && failed_with(db->error, SADDLE_CORRUPT);
    db->failed &= !is_damage;
    return is_damage;
}

bool database_hold_view(struct database *db)
{
    return EXECUTE(db, "BEGIN", "");
}

bool database_spend(struct database *db, int64_t bytes)
{
    if (!db->failed && bytes > db->room)
        db->failed = !storage_failure(db->error, ENOSPC);
    db->room -= bytes;
    return !db->failed;
}

void database_quiesce(struct database *db)
{
    for (int k = 0; k < CACHED_STATEMENTS && db->statements[k]; k++)
        if (sqlite3_stmt_busy(db->statements[k]))
            sqlite3_reset(db->statements[k]);
    sqlite3_reset(db->composed);
}

static sqlite3_stmt *prepared(struct database *db, const char *sql)
{
    int k = 0;
    for (; k < CACHED_STATEMENTS - 1 && db->statements[k]; k++)
        if (strcmp(sqlite3_sql(db->statements[k]), sql) == 0)
            return db->statements[k];
    sqlite3_finalize(db->statements[k]);
    check(db, sqlite3_prepare_v3(db->handle, sql, -1, SQLITE_PREPARE_PERSISTENT, &db->statements[k],
                                 NULL));
    return db->statements[k];
}

static sqlite3_stmt *bound(struct database *db, sqlite3_stmt *statement, const char *types,
                           va_list values)
{
    if (db->failed || !statement)
        return NULL;
    sqlite3_reset(statement);
    for (int at = 1; *types; types++, at++) {
        if (*types == 'd') {
            check(db, sqlite3_bind_double(statement, at, va_arg(values, double)));
        } else if (*types == 't') {
            check(db, sqlite3_bind_text(statement, at, va_arg(values, const char *), -1,
                                        SQLITE_STATIC));
        } else if (*types == 'b') {
            const void *bytes = va_arg(values, const void *);
            check(db,
                  sqlite3_bind_blob64(statement, at, bytes, va_arg(values, size_t), SQLITE_STATIC));
        } else {
            int64_t number = va_arg(values, int64_t);
            check(db, number == 0 && *types == 'z' ? sqlite3_bind_null(statement, at)
                                                   : sqlite3_bind_int64(statement, at, number));
        }
    }
    return db->failed ? NULL : statement;
}

sqlite3_stmt *query(struct database *db, const char *sql, const char *types, ...)
{
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = bound(db, db->failed ? NULL : prepared(db, sql), types, values);
    va_end(values);
    return statement;
}

sqlite3_stmt *query_composed(struct database *db, sqlite3_str *sql, const char *types, ...)
{
    char *text = sqlite3_str_finish(sql);
    if (check(db, text ? SQLITE_OK : SQLITE_NOMEM) && text &&
        (!db->composed || strcmp(sqlite3_sql(db->composed), text) != 0)) {
        sqlite3_finalize(db->composed);
        check(db, sqlite3_prepare_v2(db->handle, text, -1, &db->composed, NULL));
    }
    sqlite3_free(text);
    va_list values;
    va_start(values, types);
    sqlite3_stmt *statement = bound(db, db->composed, types, values);
    va_end(values);
    return statement;
}

bool next_row(struct database *db, sqlite3_stmt *statement)
{
    if (!statement || db->failed)
        return false;
    int code = sqlite3_step(statement);
    check(db, code);
    return code == SQLITE_ROW;
}

bool finish(struct database *db, sqlite3_stmt *statement)
{
    while (next_row(db, statement))
        continue;
    return !db->failed;
}

int64_t first_integer(struct database *db, sqlite3_stmt *statement)
{
    int64_t value = next_row(db, statement) ? sqlite3_column_int64(statement, 0) : 0;
    sqlite3_reset(statement);
    return value;
}

bool run_script(struct database *db, const char *sql)
{
    return !db->failed && check(db, sqlite3_exec(db->handle, sql, NULL, NULL, NULL));
}

double column_number(sqlite3_stmt *statement, int column)
{
    return sqlite3_column_type(statement, column) == SQLITE_NULL
               ? NAN
               : sqlite3_column_double(statement, column);
}

const char *column_text(sqlite3_stmt *statement, int column)
{
    return (const char *)sqlite3_column_text(statement, column);
}
