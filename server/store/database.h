/* SQLite connections and statements, for the files of this folder. */
#ifndef SERVER_STORE_DATABASE_H
#define SERVER_STORE_DATABASE_H

#include "server/store/store.h"

#include <limits.h>
#include <sqlite3.h>

#define DATABASE_NAME "saddle.db"
/* Keeps the log's index in memory, so it opens on a full disk, but locks other processes out. */
#define SPACELESS_VFS "unix-excl"

enum {
    CACHED_STATEMENTS = 128,
    BUSY_MILLISECONDS = 10000
};

struct database {
    sqlite3 *handle;
    sqlite3_stmt *statements[CACHED_STATEMENTS];
    sqlite3_stmt *composed; /* see query_composed */
    struct saddle_error
        *error; /* also receives refusals, such as NOT_FOUND, which are no failure */
    bool failed;
    int64_t room;       /* the bytes that the transaction may still add; see space.h */
    const char *member; /* see database_restrict */
    struct saddle_permit permit;
    struct store *store;
    struct database *next_idle;
};

/* `vfs` is NULL for the usual one. */
struct database *database_open(const char *path, int flags, const char *vfs,
                               struct saddle_error *error);
void database_close(struct database *db);
/* Begins to report to `error`, with no failure so far. */
void database_attach(struct database *db, struct saddle_error *error);
/* Fails as a full disk would, unless the transaction has room for so many more bytes. */
bool database_spend(struct database *db, int64_t bytes);
/* Resets every statement, which a transaction needs before it can end. */
void database_quiesce(struct database *db);

/* Prepares `sql`, and binds one argument per letter of `types`: i int64_t, z the same with 0 as
 * NULL, d double, t text or NULL, b a pointer and a size_t. Arguments are not copied. NULL on
 * failure. */
sqlite3_stmt *query(struct database *db, const char *sql, const char *types, ...);
/* The same for SQL that is put together for one request, whose many forms would crowd the cache.
 * The statement lasts until the next such one. Frees `sql`. */
sqlite3_stmt *query_composed(struct database *db, sqlite3_str *sql, const char *types, ...);
/* False after the last row, on failure, and for NULL. */
bool next_row(struct database *db, sqlite3_stmt *statement);
/* Runs a statement to its end. Returns false if anything has failed. */
bool finish(struct database *db, sqlite3_stmt *statement);
/* The first column of the first row, or 0. */
int64_t first_integer(struct database *db, sqlite3_stmt *statement);
/* Several statements without arguments. */
bool run_script(struct database *db, const char *sql);

#define EXECUTE(db, ...) finish(db, query(db, __VA_ARGS__))
#define QUERY_INTEGER(db, ...) first_integer(db, query(db, __VA_ARGS__))

/* NULL reads as NaN. */
double column_number(sqlite3_stmt *statement, int column);
const char *column_text(sqlite3_stmt *statement, int column);

/* migrate.c. Refuses a database that is another program's or a later release's, without touching
 * it. */
bool check_version(struct database *db, const char *path);
bool migrate(struct database *db);

/* garbage.c. Deletes a bounded amount of garbage, and says whether there may be more. Leaves the
 * last blob that it has worked on in `blob`. */
bool collect_garbage(struct database *db, int64_t *blob);
/* Gives up on a blob that cannot be deleted, whose pages stay in the file. */
bool abandon_blob(struct database *db, int64_t blob);
bool discard_unfinished_blobs(struct database *db);

/* backup.c. A new file is written under the name `partial`, and renamed if it is to be kept. */
bool begin_new_file(const char *path, char partial[PATH_MAX], struct saddle_error *error);
bool end_new_file(const char *path, const char *partial, bool keep, struct saddle_error *error);

#endif
