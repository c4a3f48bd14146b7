#include "server/store/writer.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#define DATABASE_NAME "saddle.db"

struct store {
    char path[PATH_MAX];
    int directory; /* open, and locked if the store is exclusive */
    struct writer writer;
    uv_mutex_t lock;
    struct database *idle_readers;
};

static int open_directory(const char *directory, bool exclusive, struct saddle_error *error)
{
    char partial[PATH_MAX];
    int cause = 0;
    for (size_t k = 1; k <= strlen(directory); k++) {
        snprintf(partial, sizeof partial, "%.*s", (int)k, directory);
        if ((directory[k] == '/' || directory[k] == '\0') && mkdir(partial, 0700) != 0 &&
            errno != EEXIST && !cause)
            cause = errno;
    }
    int descriptor = open(directory, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0) {
        saddle_fail(error, SADDLE_IO_ERROR, "cannot use the data directory %s: %s", directory,
                    strerror(cause ? cause : errno));
    } else if (exclusive && flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        saddle_fail(error, SADDLE_IO_ERROR, "the data directory %s is in use by another saddled",
                    directory);
        close(descriptor);
        return -1;
    }
    return descriptor;
}

struct store *store_open(const char *directory, bool exclusive, struct saddle_error *error)
{
    struct store *store = calloc(1, sizeof *store);
    if (!store) {
        no_memory(error);
        return NULL;
    }
    snprintf(store->path, sizeof store->path, "%s/" DATABASE_NAME, directory);
    uv_mutex_init(&store->lock);
    store->directory = open_directory(directory, exclusive, error);
    struct database *db =
        store->directory >= 0 && check_version(store->path, error)
            ? database_open(store->path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, error)
            : NULL;
    if (db && migrate(db) && (!exclusive || discard_unfinished_blobs(db)) &&
        writer_start(&store->writer, db, error))
        return store;
    database_close(db);
    if (store->directory >= 0)
        close(store->directory);
    free(store);
    return NULL;
}

void store_close(struct store *store)
{
    if (!store)
        return;
    for (struct database *db = store->idle_readers, *next; db; db = next) {
        next = db->next_idle;
        database_close(db);
    }
    writer_stop(&store->writer);
    close(store->directory);
    free(store);
}

struct database *store_begin(struct store *store, struct saddle_error *error)
{
    uv_mutex_lock(&store->lock);
    struct database *db = store->idle_readers;
    store->idle_readers = db ? db->next_idle : NULL;
    uv_mutex_unlock(&store->lock);
    db = db ? db : database_open(store->path, SQLITE_OPEN_READONLY, error);
    if (db) {
        db->store = store;
        database_attach(db, error);
        EXECUTE(db, "BEGIN", "");
    }
    return db;
}

bool store_end(struct database *db)
{
    if (!db)
        return false;
    struct store *store = db->store;
    database_quiesce(db);
    if (!EXECUTE(db, "COMMIT", "")) {
        database_close(db);
        return false;
    }
    uv_mutex_lock(&store->lock);
    db->next_idle = store->idle_readers;
    store->idle_readers = db;
    uv_mutex_unlock(&store->lock);
    return true;
}

bool store_write(struct store *store, store_change *change, void *context,
                 struct saddle_error *error)
{
    return writer_submit(&store->writer, change, context, error);
}

void store_shrink(struct store *store)
{
    writer_shrink(&store->writer);
}

bool store_is_healthy(struct store *store, struct saddle_error *cause)
{
    *cause = writer_trouble(&store->writer);
    return cause->code == SADDLE_OK;
}

void store_report(struct store *store, const struct saddle_error *error)
{
    writer_set_trouble(&store->writer, error);
}

/* A small write can succeed on a full disk, in pages that the files already have. */
static bool write_probe(struct database *db, void *context, struct saddle_error *error)
{
    (void)context, (void)error;
    return EXECUTE(db, "INSERT INTO blobs (state) VALUES ('garbage')", "") &&
           EXECUTE(db, "INSERT INTO chunks VALUES (last_insert_rowid(), 0, zeroblob(1048576))", "");
}

void store_probe(struct store *store)
{
    struct saddle_error error;
    if (!store_is_healthy(store, &error) && store_write(store, write_probe, NULL, &error))
        writer_set_trouble(&store->writer, NULL);
}

int64_t store_size(struct database *db)
{
    return QUERY_INTEGER(db,
                         "SELECT (page_count - freelist_count) * page_size - "
                         "(SELECT total(size) FROM blobs WHERE state = 'garbage') "
                         "FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
                         "");
}

bool store_backup(const char *directory, const char *path, struct saddle_error *error)
{
    char source[PATH_MAX], partial[PATH_MAX];
    snprintf(source, sizeof source, "%s/" DATABASE_NAME, directory);
    snprintf(partial, sizeof partial, "%s%s.partial", *path == '/' ? "" : "./", path);
    if (access(source, R_OK) != 0)
        return FAIL(error, NOT_FOUND, "cannot read %s: %s", source, strerror(errno));
    if (access(path, F_OK) == 0)
        return FAIL(error, CONFLICT, "%s already exists", path);
    unlink(partial);
    struct database *db = database_open(source, SQLITE_OPEN_READONLY, error);
    bool ok = db && EXECUTE(db, "VACUUM INTO ?", "t", partial);
    database_close(db);
    int copy = ok ? open(partial, O_RDONLY | O_CLOEXEC) : -1;
    ok = ok && ((copy >= 0 && fsync(copy) == 0 && rename(partial, path) == 0) ||
                storage_failure(error, errno));
    if (copy >= 0)
        close(copy);
    unlink(partial);
    return ok;
}
