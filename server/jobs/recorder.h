/* A thread that encodes running jobs' snapshots and puts their journals on disk, so that no solve
 * waits for either. A restart point is dropped only if a newer one arrives before its turn. If the
 * disk fails, the recorder keeps trying, and the solves go on. */
#ifndef SERVER_JOBS_RECORDER_H
#define SERVER_JOBS_RECORDER_H

#include "server/jobs/journal.h"
#include "server/jobs/scheduler.h"

/* Told, from any thread, that a job has new trace points, and perhaps a new state. */
struct observer {
    void (*changed)(void *context, const char *id, bool state_changed);
    void *context;
};

#define DAMAGED_HISTORY                                                                            \
    "the job's trace or list of checkpoints is damaged; fork it, or have the operator run "        \
    "'saddled check'"

/* Seconds between writes of progress. */
#define RECORDING_PAUSE 0.1

struct recorder {
    struct store *store;
    struct scheduler *scheduler;
    struct observer observer;
    uv_thread_t thread;
    uv_mutex_t lock;
    uv_cond_t wake, written;
    struct recording *recordings;
    bool urgent, failing, stopping;
};

/* One turn of a task on a worker. It frees itself once its outcome is written. */
struct recording;

/* Set the first three fields before. */
bool recorder_start(struct recorder *recorder, struct saddle_error *error);
/* Makes a last try at what is unwritten. No recording may be open. */
void recorder_stop(struct recorder *recorder);

/* NULL if out of memory. */
struct recording *recording_open(struct recorder *recorder, struct task *task);
/* `first` notes the start. `keep` is how many restart points to keep. With `durably`, waits for the
 * disk, unless that is failing. `seconds` is as for recording_saved_seconds. */
void recording_begin(struct recording *recording, struct journal first, int64_t keep, bool durably,
                     double seconds);
/* False if out of memory. */
bool recording_add_point(struct recording *recording, const struct saddle_progress *point,
                         struct forecast forecast);
/* Takes over `snapshot`. Waits only if all are to be kept and the disk is far behind. */
void recording_add_snapshot(struct recording *recording, struct snapshot *snapshot,
                            bool shows_progress);
/* Whether a snapshot is waiting for the disk, or on its way there. */
bool recording_is_busy(struct recording *recording);
/* The solver's clock at the newest checkpoint on disk, or minus infinity if there is none. */
double recording_saved_seconds(struct recording *recording);
/* Drops the snapshots that are not yet on disk, even one that is half written. Only a result can
 * follow. */
void recording_abandon(struct recording *recording);
/* Before the engine is freed: sees to it that the snapshots no longer need it. */
void recording_seal(struct recording *recording);
/* Whether its history on disk is damaged, so that nothing more can be added. */
bool recording_is_damaged(struct recording *recording);
/* After scheduler_release. Takes over `result`, the last checkpoint of a finished job or NULL, and
 * commits it together with `outcome`: a crash between them would restart a solve that has ended.
 * The task is then settled. */
void recording_close(struct recording *recording, const struct outcome *outcome,
                     struct snapshot *result);

#endif
