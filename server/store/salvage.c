#include "server/store/salvage.h"

#include "server/store/database.h"

#include <limits.h>
#include <stdio.h>
#include <unistd.h>

bool structure_is_sound(struct database *db)
{
    sqlite3_stmt *row = query(db, "PRAGMA integrity_check(1)", "");
    const char *finding = next_row(db, row) ? column_text(row, 0) : NULL;
    const char *last_line = finding ? strrchr(finding, '\n') : NULL;
    return finding && (strcmp(finding, "ok") == 0 ||
                       FAIL(db->error, SADDLE_CORRUPT, "%s", last_line ? last_line + 1 : finding));
}

int64_t last_job_number(struct database *db)
{
    int64_t number = QUERY_INTEGER(db, "SELECT seq FROM sqlite_sequence WHERE name = 'jobs'", "");
    return forgive_damage(db) ? QUERY_INTEGER(db, "SELECT max(number) FROM jobs", "") : number;
}

struct database *salvage_open(const char *path, struct saddle_error *error)
{
    char partial[PATH_MAX];
    struct database *db =
        begin_new_file(path, partial, error)
            ? database_open(partial, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, NULL, error)
            : NULL;
    if (db && migrate(db) && run_script(db, "PRAGMA journal_mode = OFF; BEGIN"))
        return db;
    database_close(db);
    return NULL;
}

bool salvage_close(struct database *to, const char *path, bool keep)
{
    char partial[PATH_MAX];
    struct saddle_error *error = to->error;
    snprintf(partial, sizeof partial, "%s", sqlite3_db_filename(to->handle, "main"));
    database_quiesce(to);
    keep = keep && run_script(to, "COMMIT");
    database_close(to);
    return end_new_file(path, partial, keep, error);
}

enum {
    SQL_SIZE = 2048
};

/* Names the columns that a query gives, since a database of an earlier version has fewer. False if
 * they do not fit. */
static bool write_insert(char sql[SQL_SIZE], const char *table, sqlite3_stmt *row)
{
    sqlite3_str *text = sqlite3_str_new(NULL);
    sqlite3_str_appendf(text, "INSERT OR IGNORE INTO %s (", table);
    for (int k = 0; k < sqlite3_column_count(row); k++)
        sqlite3_str_appendf(text, "%s\"%w\"", k > 0 ? "," : "", sqlite3_column_name(row, k));
    for (int k = 0; k < sqlite3_column_count(row); k++)
        sqlite3_str_appendall(text, k > 0 ? ",?" : ") VALUES (?");
    char *whole = sqlite3_str_finish(text);
    bool fits = whole && snprintf(sql, SQL_SIZE, "%s)", whole) < SQL_SIZE;
    sqlite3_free(whole);
    return fits;
}

/* Copies the rows of `table` whose column `key` is `value`, or all if `key` is NULL. */
static bool copy_rows(struct database *from, struct database *to, const char *table,
                      const char *key, int64_t value)
{
    char sql[SQL_SIZE];
    snprintf(sql, sizeof sql, "SELECT * FROM %s WHERE %s = ?", table, key ? key : "0");
    sqlite3_stmt *row = query(from, sql, "i", value);
    int columns = sqlite3_column_count(row);
    if (!write_insert(sql, table, row))
        return false;
    while (next_row(from, row)) {
        sqlite3_stmt *insert = query(to, sql, "");
        for (int k = 0; insert && k < columns; k++)
            sqlite3_bind_value(insert, k + 1, sqlite3_column_value(row, k));
        finish(to, insert);
    }
    return !forgive_damage(from) && !from->failed;
}

/* Forks share their model's blob. */
static bool copy_blob(struct database *from, struct database *to, int64_t id)
{
    return QUERY_INTEGER(to, "SELECT 1 FROM blobs WHERE id = ?", "i", id) ||
           (copy_rows(from, to, "chunks", "blob", id) &&
            EXECUTE(to,
                    "INSERT INTO blobs (id, state, size) SELECT ?1, 'live', total(length(bytes)) "
                    "FROM chunks WHERE "
                    "blob = ?1",
                    "i", id));
}

bool salvage_table(struct database *from, struct database *to, const char *table)
{
    return !QUERY_INTEGER(from, "SELECT 1 FROM sqlite_master WHERE name = ?", "t", table) ||
           copy_rows(from, to, table, NULL, 0);
}

/* The blobs go first, so that the row's triggers find them. */
bool salvage_job(struct database *from, struct database *to, const struct job *job, bool with_start)
{
    return copy_blob(from, to, job->model) && (!with_start || copy_blob(from, to, job->start)) &&
           (!job->derivation || copy_blob(from, to, job->derivation)) &&
           copy_rows(from, to, "jobs", "number", job->number) && job_index(to, job) &&
           (with_start ||
            EXECUTE(to, "UPDATE jobs SET start = NULL WHERE number = ?", "i", job->number));
}

bool salvage_trace(struct database *from, struct database *to, int64_t job)
{
    return copy_rows(from, to, "trace", "job", job);
}

bool salvage_checkpoint(struct database *from, struct database *to, int64_t job, int64_t blob)
{
    char key[64];
    snprintf(key, sizeof key, "job = %lld AND blob", (long long)job);
    return copy_blob(from, to, blob) && copy_rows(from, to, "checkpoints", key, blob);
}
