#include "server/jobs/journal.h"

#include "server/store/audit_rows.h"

#include <stdlib.h>

static bool is_abandoned(const struct snapshot *snapshot)
{
    return snapshot->is_abandoned && *snapshot->is_abandoned;
}

static bool append_bytes(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    struct snapshot *snapshot = context;
    size_t used = (size_t)snapshot->checkpoint.bytes;
    if (is_abandoned(snapshot))
        return FAIL(error, SADDLE_IO_ERROR, "the checkpoint is no longer wanted");
    if (used + size > snapshot->capacity) {
        size_t capacity = 2 * (used + size);
        char *larger = realloc(snapshot->bytes, capacity);
        if (!larger)
            return no_memory(error);
        snapshot->bytes = larger;
        snapshot->capacity = capacity;
    }
    memcpy(snapshot->bytes + used, bytes, size);
    snapshot->checkpoint.bytes += (int64_t)size;
    return true;
}

static void snapshot_free(struct snapshot *snapshot)
{
    saddle_snapshot_free(snapshot->copy);
    free(snapshot->bytes);
    free(snapshot);
}

struct snapshot *snapshot_take(struct engine *engine, bool at_restart, struct saddle_error *error)
{
    struct snapshot *snapshot = calloc(1, sizeof *snapshot);
    if (!snapshot) {
        no_memory(error);
        return NULL;
    }
    const struct saddle_progress *progress = &engine->report.progress;
    snapshot->checkpoint = (struct checkpoint){.restart = progress->restart,
                                               .iteration = progress->iteration,
                                               .sequence = progress->sequence,
                                               .seconds = progress->seconds,
                                               .at_restart = at_restart};
    snapshot->copy = is_in_process(engine) ? engine->snapshot(engine, error) : NULL;
    if (snapshot->copy)
        snapshot->checkpoint.bytes = saddle_snapshot_size(snapshot->copy);
    if (snapshot->copy ||
        (!is_in_process(engine) &&
         engine_save(engine, (struct saddle_sink){append_bytes, snapshot}, error)))
        return snapshot;
    snapshot_free(snapshot);
    return NULL;
}

bool snapshot_encode(struct snapshot *snapshot, struct saddle_error *error)
{
    if (!snapshot->copy)
        return true;
    snapshot->checkpoint.bytes = 0;
    bool ok =
        saddle_snapshot_save(snapshot->copy, (struct saddle_sink){append_bytes, snapshot}, error);
    saddle_snapshot_free(snapshot->copy);
    snapshot->copy = NULL;
    if (!ok)
        snapshot_free(snapshot);
    return ok;
}

void snapshots_encode(struct snapshot **first)
{
    struct saddle_error skipped;
    for (struct snapshot **link = first; *link;) {
        struct snapshot *next = (*link)->next;
        if (snapshot_encode(*link, &skipped))
            link = &(*link)->next;
        else
            *link = next;
    }
}

bool journal_is_empty(const struct journal *journal)
{
    return !journal->begins && journal->point_count == 0 && !journal->snapshots &&
           journal->outcome.state == RUNNING;
}

size_t journal_bytes(const struct journal *journal)
{
    size_t bytes = 0;
    for (const struct snapshot *snapshot = journal->snapshots; snapshot; snapshot = snapshot->next)
        bytes += (size_t)snapshot->checkpoint.bytes;
    return bytes;
}

static bool reserve_points(struct journal *journal, size_t more)
{
    size_t needed = journal->point_count + more;
    if (needed <= journal->point_capacity)
        return true;
    struct saddle_progress *points = realloc(journal->points, (2 * needed + 16) * sizeof *points);
    if (points) {
        journal->points = points;
        journal->point_capacity = 2 * needed + 16;
    }
    return points != NULL;
}

bool journal_add_point(struct journal *journal, const struct saddle_progress *point)
{
    if (!reserve_points(journal, 1))
        return false;
    journal->points[journal->point_count++] = *point;
    return true;
}

void journal_add_snapshot(struct journal *journal, struct snapshot *snapshot, int64_t keep)
{
    int64_t restarts = snapshot->checkpoint.at_restart;
    for (const struct snapshot *earlier = journal->snapshots; earlier; earlier = earlier->next)
        restarts += earlier->checkpoint.at_restart;
    struct snapshot **link = &journal->snapshots;
    while (*link) {
        struct snapshot *earlier = *link;
        if (earlier->checkpoint.at_restart && restarts-- <= keep) {
            link = &earlier->next;
        } else {
            *link = earlier->next;
            snapshot_free(earlier);
        }
    }
    snapshot->next = NULL;
    *link = snapshot;
}

bool journal_merge(struct journal *journal, struct journal *later, int64_t keep)
{
    if (journal_is_empty(journal)) {
        free(journal->points);
        *journal = *later;
        *later = EMPTY_JOURNAL;
        return true;
    }
    if (!reserve_points(journal, later->point_count))
        return false;
    for (size_t k = 0; k < later->point_count; k++) {
        journal_add_point(journal, &later->points[k]);
        journal->forecast = later->forecast;
    }
    for (struct snapshot *snapshot = later->snapshots, *next; snapshot; snapshot = next) {
        next = snapshot->next;
        journal_add_snapshot(journal, snapshot, keep);
    }
    journal->made_progress |= later->made_progress;
    if (later->outcome.state != RUNNING)
        journal->outcome = later->outcome;
    free(later->points);
    *later = EMPTY_JOURNAL;
    return true;
}

static bool stage(struct snapshot *snapshot, struct saddle_error *error)
{
    struct saddle_sink sink = blob_sink(&snapshot->blob);
    size_t size = (size_t)snapshot->checkpoint.bytes;
    for (size_t at = 0; at < size && !is_abandoned(snapshot); at += BLOB_COMMIT_SIZE)
        if (!sink.write(sink.context, snapshot->bytes + at,
                        size - at < BLOB_COMMIT_SIZE ? size - at : BLOB_COMMIT_SIZE, error))
            return false;
    return true;
}

/* A job's checkpoints are ordered by their blobs, which get their ids in their first transaction.
 * So if one is staged, all that come before it must be. */
bool journal_stage(struct journal *journal, struct store *store, struct saddle_error *error)
{
    bool any_large = false;
    for (struct snapshot *snapshot = journal->snapshots; snapshot; snapshot = snapshot->next)
        any_large |= snapshot->checkpoint.bytes > BLOB_COMMIT_SIZE;
    for (struct snapshot **link = &journal->snapshots, *snapshot; (snapshot = *link);) {
        snapshot->blob.store = store;
        if ((any_large && !blob_reserve(&snapshot->blob, error)) || !stage(snapshot, error))
            return false;
        if (is_abandoned(snapshot)) {
            *link = snapshot->next;
            blob_writer_free(&snapshot->blob, false);
            snapshot_free(snapshot);
        } else {
            link = &snapshot->next;
        }
    }
    return true;
}

bool journal_write(struct database *db, struct journal *journal, const struct task *task,
                   int64_t keep)
{
    int64_t job = task->number;
    const struct outcome *outcome = &journal->outcome;
    bool ok = !journal->begins ||
              (job_note_start(db, job) &&
               (!journal->rewinds || history_rewind(db, job, &journal->resumed_from)));
    ok = ok && (!journal->warning || job_add_warning(db, job, journal->warning));
    for (size_t k = 0; ok && k < journal->point_count; k++)
        ok = trace_append(db, job, &journal->points[k]);
    ok = ok && (journal->point_count == 0 ||
                job_note_point(db, job, &journal->points[journal->point_count - 1]));
    for (struct snapshot *snapshot = journal->snapshots; ok && snapshot;
         snapshot = snapshot->next) {
        snapshot->checkpoint.blob = blob_finish(db, &snapshot->blob);
        ok = checkpoint_append(db, job, &snapshot->checkpoint, keep);
    }
    ok = ok && (!outcome->order.is_given ||
                audit(db, outcome->order.actor, job_state_name(outcome->state), task->id, NULL));
    if (outcome->state != RUNNING)
        return ok && job_set_state(db, job, outcome->state, outcome->status,
                                   *outcome->message ? outcome->message : NULL);
    return ok && (!journal->made_progress || job_note_progress(db, job)) &&
           (journal->point_count == 0 ||
            job_set_forecast(db, job, journal->forecast.seconds_left, journal->forecast.stalled));
}

void journal_drop_history(struct journal *journal)
{
    struct outcome outcome = journal->outcome;
    journal_conclude(journal, true);
    journal->outcome = outcome;
}

void journal_conclude(struct journal *journal, bool written)
{
    for (struct snapshot *snapshot = journal->snapshots, *next; snapshot; snapshot = next) {
        next = snapshot->next;
        blob_writer_free(&snapshot->blob, written);
        if (written)
            snapshot_free(snapshot);
    }
    if (written) {
        free(journal->points);
        *journal = EMPTY_JOURNAL;
    }
}
