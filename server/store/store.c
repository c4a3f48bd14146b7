#include "server/store/writer.h"
#include "server/support/log.h"

#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

struct store {
    char path[PATH_MAX];
    int directory; /* open, and locked if the store is exclusive */
    const char *vfs;
    struct writer writer;
    uv_mutex_t lock;
    struct database *idle_readers;
};

enum {
    PROBE_BYTES = 1 << 20
};

static bool check_room(struct database *db, void *context, struct saddle_error *error)
{
    (void)context, (void)error;
    return database_spend(db, PROBE_BYTES);
}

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

/* A database that is refused must stay untouched, which closing a writer would not leave it. */
static struct database *open_for_writing(const struct store *store, struct saddle_error *error)
{
    if (access(store->path, F_OK) == 0) {
        struct database *db =
            database_open(store->path, store->vfs ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY,
                          store->vfs, error);
        bool ok = db ? check_version(db, store->path)
                     : FAIL(error, error->code, "%s: %s", store->path, error->message);
        database_close(db);
        if (!ok)
            return NULL;
    }
    struct database *db =
        database_open(store->path, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, store->vfs, error);
    if (db && migrate(db))
        return db;
    database_close(db);
    return NULL;
}

/* Even reading needs a few blocks for the log's index. */
static struct database *open_on_any_disk(struct store *store, struct space *space,
                                         struct saddle_error *error)
{
    struct database *db = open_for_writing(store, error);
    if (!db && is_disk_failure(error) && space_release_reserve(space))
        db = open_for_writing(store, error);
    if (db || !is_disk_failure(error))
        return db;
    store->vfs = SPACELESS_VFS;
    db = open_for_writing(store, error);
    if (db && space->keeps_reserve)
        LOG(WARNING, "disk_full_at_start", "note",
            "until the daemon restarts, no other process can open the database");
    return db;
}

static bool discard_unfinished(struct database *db, void *context, struct saddle_error *error)
{
    (void)context, (void)error;
    return discard_unfinished_blobs(db);
}

/* What a crash left half written can wait for the next start. A full disk shows in the health. */
static void tidy_up(struct store *store)
{
    struct saddle_error error;
    store_write(store, discard_unfinished, NULL, &error);
    store_write(store, check_room, NULL, &error);
    store_shrink(store);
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
    struct space space = {store->directory, .keeps_reserve = exclusive};
    struct database *db = store->directory >= 0 ? open_on_any_disk(store, &space, error) : NULL;
    if (db && writer_start(&store->writer, db, space, error)) {
        if (exclusive)
            tidy_up(store);
        return store;
    }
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
    db = db ? db : database_open(store->path, SQLITE_OPEN_READONLY, store->vfs, error);
    if (db) {
        db->store = store;
        database_attach(db, error);
        database_hold_view(db);
    }
    return db;
}

bool store_end(struct database *db)
{
    if (!db)
        return false;
    struct store *store = db->store;
    database_quiesce(db);
    /* Nothing was written, and SQLite refuses a COMMIT once it has come across damage. */
    if (!EXECUTE(db, "ROLLBACK", "")) {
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
    return check_room(db, context, error) &&
           EXECUTE(db, "INSERT INTO blobs (state) VALUES ('garbage')", "") &&
           EXECUTE(db, "INSERT INTO chunks VALUES (last_insert_rowid(), 0, zeroblob(?))", "i",
                   (int64_t)PROBE_BYTES);
}

void store_probe(struct store *store)
{
    struct saddle_error error;
    if (!store_is_healthy(store, &error) && store_write(store, write_probe, NULL, &error))
        writer_set_trouble(&store->writer, NULL);
    /* Pages that old checkpoints have left are free only within the file. */
    if (!store_is_healthy(store, &error) && failed_with(&error, DISK_FULL))
        store_shrink(store);
}

/* A blob's pages take a little more than its bytes, but less than a hundredth more. */
int64_t store_size(struct database *db)
{
    return QUERY_INTEGER(db,
                         "SELECT (page_count - freelist_count) * page_size - 1.01 * ("
                         "(SELECT total(size) FROM blobs WHERE state = 'writing') + "
                         "(SELECT total(size) FROM blobs WHERE state = 'garbage')) "
                         "FROM pragma_page_count, pragma_freelist_count, pragma_page_size",
                         "");
}
