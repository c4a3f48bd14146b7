#include "server/store/writer.h"

#include "server/support/log.h"

/* Deleting garbage and copying the log into the database wait for a lull, so that no
 * acknowledgement waits for them. Without one, they are done every so many commits and log pages.
 */
enum {
    LULL_NANOSECONDS = 20000000,
    MOST_COMMITS_UNCOLLECTED = 8,
    LOG_PAGES_WORTH_COPYING = 1000,
    MOST_LOG_PAGES = 6000,
    PAGE_BYTES = 8192
};

struct waiting_change {
    store_change *change;
    void *context;
    struct saddle_error *error;
    bool ok;
    uv_sem_t done;
    struct waiting_change *next;
};

void writer_set_trouble(struct writer *writer, const struct saddle_error *error)
{
    if (error && !is_disk_failure(error))
        return;
    uv_mutex_lock(&writer->lock);
    bool was_healthy = writer->trouble.code == SADDLE_OK;
    writer->trouble = error ? *error : (struct saddle_error){0};
    uv_mutex_unlock(&writer->lock);
    if (error && was_healthy)
        LOG(ERROR, "storage_failed", "error", error->message);
    else if (!error && !was_healthy)
        LOG(INFO, "storage_recovered");
}

struct saddle_error writer_trouble(struct writer *writer)
{
    uv_mutex_lock(&writer->lock);
    struct saddle_error trouble = writer->trouble;
    uv_mutex_unlock(&writer->lock);
    return trouble;
}

/* Without waiting for readers. If there are any, journal_size_limit bounds what stays. */
static void empty_log(struct writer *writer)
{
    sqlite3 *handle = writer->db->handle;
    sqlite3_busy_timeout(handle, 20);
    if (sqlite3_wal_checkpoint_v2(handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL) ==
        SQLITE_OK)
        writer->log_pages = 0;
    sqlite3_busy_timeout(handle, BUSY_MILLISECONDS);
}

/* One transaction, of the changes from `first` up to `end`. A change that refuses is undone alone.
 * A failure of the database undoes them all, and is left in `error`. */
static bool transact(struct writer *writer, struct waiting_change *first,
                     const struct waiting_change *end, struct saddle_error *error)
{
    struct database *db = writer->db;
    database_attach(db, error);
    db->room = space_for_transaction(&writer->space, (int64_t)writer->log_pages * PAGE_BYTES);
    EXECUTE(db, "BEGIN IMMEDIATE", "");
    for (struct waiting_change *c = first; c != end && EXECUTE(db, "SAVEPOINT change", "");
         c = c->next) {
        c->ok = c->change(db, c->context, error);
        if (!c->ok)
            *c->error = *error;
        database_quiesce(db);
        if (!c->ok)
            EXECUTE(db, "ROLLBACK TO change", "");
        EXECUTE(db, "RELEASE change", "");
    }
    bool committed = EXECUTE(db, "COMMIT", "");
    if (!committed)
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
    if (space_is_tight(&writer->space))
        empty_log(writer);
    return committed;
}

/* On a full disk, a change that adds no data gets a second try, with the reserve. */
static void commit_alone(struct writer *writer, struct waiting_change *change)
{
    struct saddle_error error;
    bool committed = transact(writer, change, change->next, &error);
    if (!committed && failed_with(&error, DISK_FULL) && writer->db->room >= 0 &&
        space_release_reserve(&writer->space)) {
        empty_log(writer);
        committed = transact(writer, change, change->next, &error);
    }
    if (committed)
        return;
    writer_set_trouble(writer, &error);
    change->ok = false;
    *change->error = error;
}

/* If one change finds damage or no room, the others must not suffer for it. */
static void commit_together(struct writer *writer, struct waiting_change *changes)
{
    struct saddle_error error;
    bool committed = changes->next && transact(writer, changes, NULL, &error);
    for (struct waiting_change *c = changes, *next; c; c = next) {
        next = c->next;
        if (!committed)
            commit_alone(writer, c);
        uv_sem_post(&c->done);
    }
    writer->has_garbage = true;
    writer->uncollected++;
}

struct collection {
    int64_t blob;
    bool may_be_more;
};

static bool collect_some(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    struct collection *collection = context;
    collection->may_be_more = collect_garbage(db, &collection->blob);
    return true;
}

static bool abandon(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    struct collection *collection = context;
    collection->may_be_more = true;
    return abandon_blob(db, collection->blob);
}

/* In a transaction of its own, which need not be synced: after a crash it is simply done again. */
static void collect(struct writer *writer)
{
    struct saddle_error error = {0};
    struct collection collection = {0};
    struct waiting_change change = {collect_some, &collection, .error = &error};
    sqlite3_exec(writer->db->handle, "PRAGMA synchronous = NORMAL", NULL, NULL, NULL);
    commit_alone(writer, &change);
    if (!change.ok && failed_with(&error, SADDLE_CORRUPT) && collection.blob != 0) {
        LOG(ERROR, "damage_found", "note",
            "deleted data is damaged, and its space is lost until 'saddled check FILE' makes a new "
            "database");
        change.change = abandon;
        commit_alone(writer, &change);
    }
    sqlite3_exec(writer->db->handle, "PRAGMA synchronous = FULL", NULL, NULL, NULL);
    writer->has_garbage = change.ok && collection.may_be_more;
    writer->uncollected = 0;
}

/* Pages are moved through the log, so on a tight disk only a few at a time. */
static bool move_some_pages(struct database *db, void *is_tight, struct saddle_error *error)
{
    (void)error;
    return *(bool *)is_tight ? EXECUTE(db, "PRAGMA incremental_vacuum(64)", "")
                             : EXECUTE(db, "PRAGMA incremental_vacuum(1024)", "");
}

/* Returns true if there is more to give back. */
static bool shrink_a_little(struct writer *writer)
{
    struct saddle_error error;
    bool is_tight = space_is_tight(&writer->space);
    struct waiting_change change = {move_some_pages, &is_tight, .error = &error};
    database_attach(writer->db, &error);
    if (QUERY_INTEGER(writer->db, "PRAGMA freelist_count", "") > 0)
        commit_alone(writer, &change);
    if (!change.ok)
        empty_log(writer);
    return change.ok;
}

static int note_log_size(void *writer, sqlite3 *handle, const char *name, int pages)
{
    (void)handle, (void)name;
    ((struct writer *)writer)->log_pages = pages;
    return SQLITE_OK;
}

/* What readers or a full disk prevent is tried again after the next commit. */
static void copy_log(struct writer *writer)
{
    sqlite3_wal_checkpoint_v2(writer->db->handle, NULL, SQLITE_CHECKPOINT_PASSIVE, NULL, NULL);
    writer->log_pages = 0;
}

static void write_until_stopped(void *context)
{
    struct writer *writer = context;
    uv_mutex_lock(&writer->lock);
    for (bool lull = false; writer->first || !writer->stopping;) {
        struct waiting_change *changes = writer->first;
        bool long_log = writer->log_pages >= LOG_PAGES_WORTH_COPYING;
        if (changes || (lull && writer->has_garbage)) {
            writer->first = NULL;
            writer->end = &writer->first;
            uv_mutex_unlock(&writer->lock);
            if (changes)
                commit_together(writer, changes);
            if (!changes || writer->uncollected >= MOST_COMMITS_UNCOLLECTED)
                collect(writer);
            if (writer->log_pages >= MOST_LOG_PAGES)
                copy_log(writer);
            /* Clients that keep retrying on a full disk leave no lull, and wait for this very work.
             */
            lull = !changes || space_is_tight(&writer->space);
            uv_mutex_lock(&writer->lock);
        } else if (lull && long_log) {
            uv_mutex_unlock(&writer->lock);
            copy_log(writer);
            uv_mutex_lock(&writer->lock);
        } else if (lull && writer->should_shrink) {
            writer->should_shrink = false;
            uv_mutex_unlock(&writer->lock);
            bool more = shrink_a_little(writer);
            uv_mutex_lock(&writer->lock);
            writer->should_shrink |= more;
        } else if (writer->has_garbage || long_log || writer->should_shrink) {
            lull =
                uv_cond_timedwait(&writer->wake, &writer->lock, LULL_NANOSECONDS) == UV_ETIMEDOUT;
        } else {
            uv_cond_wait(&writer->wake, &writer->lock);
            lull = false;
        }
    }
    uv_mutex_unlock(&writer->lock);
}

bool writer_start(struct writer *writer, struct database *db, struct space space,
                  struct saddle_error *error)
{
    *writer = (struct writer){db, space, .end = &writer->first, .has_garbage = true};
    sqlite3_wal_hook(db->handle, note_log_size, writer);
    uv_mutex_init(&writer->lock);
    uv_cond_init(&writer->wake);
    return uv_thread_create(&writer->thread, write_until_stopped, writer) == 0 || no_memory(error);
}

void writer_stop(struct writer *writer)
{
    uv_mutex_lock(&writer->lock);
    writer->stopping = true;
    uv_cond_signal(&writer->wake);
    uv_mutex_unlock(&writer->lock);
    uv_thread_join(&writer->thread);
    database_close(writer->db);
}

bool writer_submit(struct writer *writer, store_change *change, void *context,
                   struct saddle_error *error)
{
    struct waiting_change waiting = {change, context, .error = error};
    uv_sem_init(&waiting.done, 0);
    uv_mutex_lock(&writer->lock);
    *writer->end = &waiting;
    writer->end = &waiting.next;
    uv_cond_signal(&writer->wake);
    uv_mutex_unlock(&writer->lock);
    uv_sem_wait(&waiting.done);
    uv_sem_destroy(&waiting.done);
    return waiting.ok;
}

void writer_shrink(struct writer *writer)
{
    uv_mutex_lock(&writer->lock);
    writer->should_shrink = true;
    uv_cond_signal(&writer->wake);
    uv_mutex_unlock(&writer->lock);
}
