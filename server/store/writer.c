#include "server/store/writer.h"

#include "server/log.h"

/* Deleting garbage and copying the log into the database wait for a lull, so that no
 * acknowledgement waits for them. Without one, they are done every so many commits and log pages.
 */
enum {
    LULL_NANOSECONDS = 20000000,
    MOST_COMMITS_UNCOLLECTED = 8,
    LOG_PAGES_WORTH_COPYING = 1000,
    MOST_LOG_PAGES = 6000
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
    if (error && !failed_with(error, DISK_FULL) && !failed_with(error, SADDLE_IO_ERROR))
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

/* One transaction. A change that refuses is undone alone; a failure of the database undoes them
 * all. */
static void commit_together(struct writer *writer, struct waiting_change *changes)
{
    struct database *db = writer->db;
    struct saddle_error error;
    database_attach(db, &error);
    EXECUTE(db, "BEGIN IMMEDIATE", "");
    for (struct waiting_change *c = changes; c && EXECUTE(db, "SAVEPOINT change", "");
         c = c->next) {
        c->ok = c->change(db, c->context, &error);
        if (!c->ok)
            *c->error = error;
        database_quiesce(db);
        if (!c->ok)
            EXECUTE(db, "ROLLBACK TO change", "");
        EXECUTE(db, "RELEASE change", "");
    }
    writer->uncollected = changes ? (writer->uncollected + 1) % MOST_COMMITS_UNCOLLECTED : 0;
    writer->has_garbage = writer->uncollected > 0 || collect_garbage(db);
    database_quiesce(db);
    bool committed = EXECUTE(db, "COMMIT", "");
    if (!committed) {
        sqlite3_exec(db->handle, "ROLLBACK", NULL, NULL, NULL);
        writer_set_trouble(writer, &error);
        writer->has_garbage = false;
    }
    for (struct waiting_change *c = changes, *next; c; c = next) {
        next = c->next;
        c->ok &= committed;
        if (!committed)
            *c->error = error;
        uv_sem_post(&c->done);
    }
}

/* Returns true if there is more to give back. */
static bool shrink_a_little(struct database *db)
{
    struct saddle_error ignored;
    database_attach(db, &ignored);
    if (QUERY_INTEGER(db, "PRAGMA freelist_count", "") > 0)
        return EXECUTE(db, "PRAGMA incremental_vacuum(1024)", "");
    /* Without waiting for readers. If there are any, journal_size_limit bounds what stays. */
    int64_t patience = QUERY_INTEGER(db, "PRAGMA busy_timeout", "");
    sqlite3_busy_timeout(db->handle, 20);
    sqlite3_wal_checkpoint_v2(db->handle, NULL, SQLITE_CHECKPOINT_TRUNCATE, NULL, NULL);
    sqlite3_busy_timeout(db->handle, (int)patience);
    return false;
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
            commit_together(writer, changes);
            if (writer->log_pages >= MOST_LOG_PAGES)
                copy_log(writer);
            uv_mutex_lock(&writer->lock);
            lull = !changes;
        } else if (lull && long_log) {
            uv_mutex_unlock(&writer->lock);
            copy_log(writer);
            uv_mutex_lock(&writer->lock);
        } else if (lull && writer->should_shrink) {
            writer->should_shrink = false;
            uv_mutex_unlock(&writer->lock);
            bool more = shrink_a_little(writer->db);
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

bool writer_start(struct writer *writer, struct database *db, struct saddle_error *error)
{
    *writer = (struct writer){.db = db, .end = &writer->first, .has_garbage = true};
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
