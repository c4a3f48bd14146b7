#include "server/jobs/recorder.h"

#include "server/support/clock.h"
#include "server/support/log.h"

#include <math.h>
#include <stdlib.h>

/* Seconds between tries at a failing disk. */
#define RETRY_PAUSE 0.5
/* The most seconds between two checkpoints of a job whose restart points keep replacing each other.
 */
#define LONGEST_DEFERRAL 0.4
/* Below SMALL bytes, snapshots are written in one transaction with other jobs', and as many wait as
 * are to be kept. Above BACKLOG bytes or BACKLOG_COUNT snapshots, a job that keeps all waits. */
enum {
    SMALL = 1 << 20,
    BACKLOG = 128 << 20,
    BACKLOG_COUNT = 256
};

struct recording {
    struct recorder *recorder;
    struct task *task;
    int64_t keep, keep_waiting;
    struct journal filling;    /* under the recorder's lock */
    struct journal writing;    /* the recorder's thread's */
    int added;                 /* snapshots in `filling` */
    double added_at, taken_at; /* of the last one added, and the last one taken */
    /* Under the lock. */
    bool begun_on_disk, is_encoding, is_writing_snapshot, is_damaged;
    double saved_seconds;
    atomic_bool is_abandoned;
    struct recording *next, *next_in_batch;
};

static bool write_batch(struct database *db, void *batch, struct saddle_error *error)
{
    (void)error;
    for (struct recording *r = batch; r; r = r->next_in_batch)
        if (!journal_write(db, &r->writing, r->task, r->keep))
            return false;
    return true;
}

static void retire(struct recorder *self, struct recording *recording)
{
    uv_mutex_lock(&self->lock);
    struct recording **link = &self->recordings;
    while (*link != recording)
        link = &(*link)->next;
    *link = recording->next;
    uv_mutex_unlock(&self->lock);
    journal_conclude(&recording->filling, true);
    journal_conclude(&recording->writing, true);
    free(recording);
}

static void announce(struct recorder *self, struct recording *recording)
{
    struct outcome outcome = recording->writing.outcome;
    struct task *task = recording->task;
    bool begins = recording->writing.begins, ends = outcome.state != RUNNING;
    uv_mutex_lock(&self->lock);
    for (const struct snapshot *saved = recording->writing.snapshots; saved; saved = saved->next)
        recording->saved_seconds = saved->checkpoint.seconds;
    uv_mutex_unlock(&self->lock);
    journal_conclude(&recording->writing, true);
    self->observer.changed(self->observer.context, task->id, begins || ends);
    if (ends) {
        log_pairs(outcome.state == FAILED ? LOG_ERROR : LOG_INFO, "job_stopped", "job", task->id,
                  "state", job_state_name(outcome.state), "status", outcome.status, "error",
                  outcome.state == FAILED ? outcome.message : NULL, NULL);
        retire(self, recording);
        scheduler_settle(self->scheduler, task, outcome.state == QUEUED);
    } else if (begins) {
        uv_mutex_lock(&self->lock);
        recording->begun_on_disk = true;
        uv_mutex_unlock(&self->lock);
    }
}

static bool record(struct recorder *self, struct recording *batch, struct saddle_error *error)
{
    bool ok = true;
    for (struct recording *r = batch; ok && r; r = r->next_in_batch)
        ok = journal_stage(&r->writing, self->store, error);
    ok = ok && (!batch || store_write(self->store, write_batch, batch, error));
    for (struct recording *r = batch, *next; r; r = next) {
        next = r->next_in_batch;
        if (ok)
            announce(self, r);
        else
            journal_conclude(&r->writing, false);
    }
    return ok;
}

static void encode(struct recorder *self, struct recording *recording)
{
    snapshots_encode(&recording->writing.snapshots);
    uv_mutex_lock(&self->lock);
    recording->is_encoding = false;
    uv_cond_broadcast(&self->written);
    uv_mutex_unlock(&self->lock);
}

/* A job that is being deleted must get out of the scheduler even if the disk is full. One whose
 * history is damaged fails, and holds up no other. */
static bool record_alone(struct recorder *self, struct recording *recording)
{
    struct saddle_error error;
    struct outcome *outcome = &recording->writing.outcome;
    recording->next_in_batch = NULL;
    if (record(self, recording, &error))
        return true;
    bool is_damaged = failed_with(&error, SADDLE_CORRUPT);
    if (!is_damaged && !scheduler_is_deleting(self->scheduler, recording->task))
        return false;
    journal_drop_history(&recording->writing);
    uv_mutex_lock(&self->lock);
    recording->is_damaged |= is_damaged;
    uv_mutex_unlock(&self->lock);
    if (outcome->state == RUNNING)
        return is_damaged;
    *outcome = is_damaged ? (struct outcome){FAILED, .message = DAMAGED_HISTORY}
                          : (struct outcome){.state = CANCELLED};
    return record(self, recording, &error);
}

static bool record_each(struct recorder *self, struct recording *list)
{
    bool ok = true;
    for (struct recording *r = list, *next; r; r = next) {
        next = r->next_in_batch;
        encode(self, r);
        ok &= record_alone(self, r);
    }
    return ok;
}

/* When a job's waiting snapshot must be taken. A large one is given a moment in which the next may
 * replace it, since writing each of many short epochs would take a good part of a core. */
static double snapshot_due_at(const struct recording *recording)
{
    const struct journal *filling = &recording->filling;
    bool may_wait = filling->snapshots && filling->snapshots->checkpoint.bytes >= SMALL &&
                    recording->keep < INT64_MAX && filling->outcome.state == RUNNING;
    return may_wait
               ? fmin(recording->added_at + RECORDING_PAUSE, recording->taken_at + LONGEST_DEFERRAL)
               : 0;
}

/* Moves to `writing` all that is due. Returns when the rest will be. */
static double take_journal(const struct recorder *self, struct recording *recording, double now)
{
    struct journal *filling = &recording->filling;
    double due_at = self->urgent || self->stopping ? 0 : snapshot_due_at(recording);
    struct snapshot *deferred = due_at > now ? filling->snapshots : NULL;
    if (deferred)
        filling->snapshots = NULL;
    else if (filling->snapshots)
        recording->taken_at = now;
    journal_merge(&recording->writing, filling, self->failing ? 1 : recording->keep_waiting);
    recording->added = 0;
    if (deferred)
        filling->snapshots = deferred;
    return deferred ? due_at : INFINITY;
}

/* Called and returns with the lock held. Returns the time of the next round. */
static double record_all(struct recorder *self)
{
    double now = monotonic_seconds(), next_round = now + RECORDING_PAUSE;
    struct recording *small = NULL, *large = NULL;
    struct saddle_error error;
    for (struct recording *r = self->recordings; r; r = r->next) {
        next_round = fmin(next_round, take_journal(self, r, now));
        r->is_encoding = r->is_writing_snapshot = r->writing.snapshots != NULL;
        if (journal_is_empty(&r->writing))
            continue;
        struct recording **batch = journal_bytes(&r->writing) < SMALL ? &small : &large;
        r->next_in_batch = *batch;
        *batch = r;
    }
    self->urgent = false;
    uv_mutex_unlock(&self->lock);
    for (struct recording *r = small; r; r = r->next_in_batch)
        encode(self, r);
    bool ok = record(self, small, &error) || record_each(self, small);
    ok &= record_each(self, large);
    uv_mutex_lock(&self->lock);
    self->failing = !ok;
    uv_cond_broadcast(&self->written);
    return next_round;
}

static void record_until_stopped(void *context)
{
    struct recorder *self = context;
    double next_round = 0;
    uv_mutex_lock(&self->lock);
    for (bool last = false; !last;) {
        double pause = self->failing ? RETRY_PAUSE : next_round - monotonic_seconds();
        if (!self->stopping && !self->recordings)
            uv_cond_wait(&self->wake, &self->lock);
        else if (!self->stopping && (!self->urgent || self->failing) && pause > 0)
            uv_cond_timedwait(&self->wake, &self->lock, (uint64_t)(1e9 * pause));
        last = self->stopping;
        next_round = record_all(self);
    }
    uv_mutex_unlock(&self->lock);
}

bool recorder_start(struct recorder *self, struct saddle_error *error)
{
    uv_mutex_init(&self->lock);
    uv_cond_init(&self->wake);
    uv_cond_init(&self->written);
    return uv_thread_create(&self->thread, record_until_stopped, self) == 0 || no_memory(error);
}

void recorder_stop(struct recorder *self)
{
    uv_mutex_lock(&self->lock);
    self->stopping = true;
    uv_cond_signal(&self->wake);
    uv_mutex_unlock(&self->lock);
    uv_thread_join(&self->thread);
    while (self->recordings) {
        LOG(WARNING, "progress_lost", "job", self->recordings->task->id, "note",
            "it will continue from its last checkpoint on disk");
        retire(self, self->recordings);
    }
}

/* With the lock held. */
static void hurry(struct recorder *self)
{
    self->urgent = true;
    if (!self->failing)
        uv_cond_signal(&self->wake);
}

struct recording *recording_open(struct recorder *self, struct task *task)
{
    struct recording *recording = malloc(sizeof *recording);
    if (!recording)
        return NULL;
    uv_mutex_lock(&self->lock);
    *recording = (struct recording){self, task, .filling = EMPTY_JOURNAL, .writing = EMPTY_JOURNAL,
                                    .next = self->recordings};
    if (!self->recordings)
        uv_cond_signal(&self->wake);
    self->recordings = recording;
    uv_mutex_unlock(&self->lock);
    return recording;
}

void recording_begin(struct recording *recording, struct journal first, int64_t keep, bool durably,
                     double seconds)
{
    struct recorder *self = recording->recorder;
    uv_mutex_lock(&self->lock);
    recording->filling = first;
    recording->saved_seconds = seconds;
    recording->keep = recording->keep_waiting = keep;
    if (durably)
        hurry(self);
    while (durably && !recording->begun_on_disk && !recording->is_damaged && !self->failing)
        uv_cond_wait(&self->written, &self->lock);
    uv_mutex_unlock(&self->lock);
}

bool recording_add_point(struct recording *recording, const struct saddle_progress *point,
                         struct forecast forecast)
{
    uv_mutex_lock(&recording->recorder->lock);
    bool ok = journal_add_point(&recording->filling, point);
    recording->filling.forecast = forecast;
    uv_mutex_unlock(&recording->recorder->lock);
    return ok;
}

/* With the lock held. */
static void add_snapshot(struct recording *recording, struct snapshot *snapshot)
{
    bool all = recording->keep == INT64_MAX;
    recording->keep_waiting = all || snapshot->checkpoint.bytes < SMALL ? recording->keep : 1;
    journal_add_snapshot(&recording->filling, snapshot,
                         recording->recorder->failing ? 1 : recording->keep_waiting);
}

void recording_add_snapshot(struct recording *recording, struct snapshot *snapshot,
                            bool shows_progress)
{
    struct recorder *self = recording->recorder;
    snapshot->is_abandoned = &recording->is_abandoned;
    uv_mutex_lock(&self->lock);
    add_snapshot(recording, snapshot);
    recording->filling.made_progress |= shows_progress;
    recording->added++;
    recording->added_at = monotonic_seconds();
    if (shows_progress && recording->task->inherited)
        hurry(self);
    while (recording->keep == INT64_MAX && !self->failing &&
           (recording->added > BACKLOG_COUNT || journal_bytes(&recording->filling) > BACKLOG)) {
        hurry(self);
        uv_cond_wait(&self->written, &self->lock);
    }
    uv_mutex_unlock(&self->lock);
}

bool recording_is_busy(struct recording *recording)
{
    uv_mutex_lock(&recording->recorder->lock);
    bool is_busy = recording->is_writing_snapshot || recording->filling.snapshots;
    uv_mutex_unlock(&recording->recorder->lock);
    return is_busy;
}

double recording_saved_seconds(struct recording *recording)
{
    uv_mutex_lock(&recording->recorder->lock);
    double seconds = recording->saved_seconds;
    uv_mutex_unlock(&recording->recorder->lock);
    return seconds;
}

void recording_abandon(struct recording *recording)
{
    recording->is_abandoned = true;
}

void recording_seal(struct recording *recording)
{
    struct recorder *self = recording->recorder;
    uv_mutex_lock(&self->lock);
    struct snapshot *waiting = recording->filling.snapshots;
    recording->filling.snapshots = NULL;
    uv_mutex_unlock(&self->lock);
    snapshots_encode(&waiting);
    uv_mutex_lock(&self->lock);
    recording->filling.snapshots = waiting;
    while (recording->is_encoding)
        uv_cond_wait(&self->written, &self->lock);
    uv_mutex_unlock(&self->lock);
}

bool recording_is_damaged(struct recording *recording)
{
    uv_mutex_lock(&recording->recorder->lock);
    bool is_damaged = recording->is_damaged;
    uv_mutex_unlock(&recording->recorder->lock);
    return is_damaged;
}

void recording_close(struct recording *recording, const struct outcome *outcome,
                     struct snapshot *result)
{
    struct recorder *self = recording->recorder;
    uv_mutex_lock(&self->lock);
    if (result)
        add_snapshot(recording, result);
    recording->filling.outcome = *outcome;
    hurry(self);
    uv_mutex_unlock(&self->lock);
}
