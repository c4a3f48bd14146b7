/* Copies of the database, which appear whole or not at all. */
#include "server/store/database.h"

#include <fcntl.h>
#include <stdio.h>
#include <unistd.h>

bool begin_new_file(const char *path, char partial[PATH_MAX], struct saddle_error *error)
{
    snprintf(partial, PATH_MAX, "%s%s.partial", *path == '/' ? "" : "./", path);
    if (access(path, F_OK) == 0)
        return FAIL(error, CONFLICT, "%s already exists", path);
    unlink(partial);
    return true;
}

bool end_new_file(const char *path, const char *partial, bool keep, struct saddle_error *error)
{
    int file = keep ? open(partial, O_RDONLY | O_CLOEXEC) : -1;
    keep = keep && ((file >= 0 && fsync(file) == 0 && rename(partial, path) == 0) ||
                    storage_failure(error, errno));
    if (file >= 0)
        close(file);
    unlink(partial);
    return keep;
}

struct database *store_inspect(const char *directory, struct saddle_error *error)
{
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" DATABASE_NAME, directory);
    if (access(path, R_OK) != 0) {
        (void)FAIL(error, NOT_FOUND, "cannot read %s: %s", path, strerror(errno));
        return NULL;
    }
    struct database *db = database_open(path, SQLITE_OPEN_READONLY, NULL, error);
    if (!db && is_disk_failure(error))
        db = database_open(path, SQLITE_OPEN_READWRITE, SPACELESS_VFS, error);
    return db;
}

void store_end_inspection(struct database *db)
{
    database_close(db);
}

bool store_backup(const char *directory, const char *path, struct saddle_error *error)
{
    char partial[PATH_MAX];
    if (!begin_new_file(path, partial, error))
        return false;
    struct database *db = store_inspect(directory, error);
    bool ok = db && EXECUTE(db, "VACUUM INTO ?", "t", partial);
    database_close(db);
    return end_new_file(path, partial, ok, error);
}
