/* The schema's version is the number of migrations applied, kept in SQLite's user_version. */
#include "server/store/database.h"
#include "server/support/embedded.h"

#include <stdio.h>

enum {
    APPLICATION_ID = 0x5341444c /* "SADL" */
};

static int latest_version(void)
{
    int count = 0;
    while (EMBEDDED_FILES[count].name && strstr(EMBEDDED_FILES[count].name, ".sql"))
        count++;
    return count;
}

bool check_version(struct database *db, const char *path)
{
    struct saddle_error *error = db->error;
    long long version = QUERY_INTEGER(db, "PRAGMA user_version", "");
    bool foreign = QUERY_INTEGER(db, "PRAGMA application_id", "") != APPLICATION_ID &&
                   QUERY_INTEGER(db, "SELECT count(*) FROM sqlite_master", "") > 0;
    bool ok = !db->failed;
    if (ok && version > latest_version())
        return FAIL(error, CONFLICT,
                    "%s is from a newer version of Saddle (format %lld; this one reads up to %d), "
                    "and was left untouched",
                    path, version, latest_version());
    return ok && (!foreign || FAIL(error, CONFLICT,
                                   "%s is not a Saddle database, and was left untouched", path));
}

bool migrate(struct database *db)
{
    run_script(
        db, "PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL; PRAGMA journal_mode = WAL;"
            "PRAGMA synchronous = FULL; PRAGMA secure_delete = OFF; PRAGMA cache_size = -8192;"
            "PRAGMA journal_size_limit = 67108864; BEGIN IMMEDIATE");
    for (int64_t version = QUERY_INTEGER(db, "PRAGMA user_version", ""); version < latest_version();
         version++) {
        char stamp[96];
        snprintf(stamp, sizeof stamp, "PRAGMA user_version = %d; PRAGMA application_id = %d",
                 (int)version + 1, APPLICATION_ID);
        run_script(db, EMBEDDED_FILES[version].bytes);
        run_script(db, stamp);
    }
    return run_script(db, "COMMIT");
}
