/* What one turn of a job has produced that is not on disk yet, and how it is written. */
#ifndef SERVER_JOBS_JOURNAL_H
#define SERVER_JOBS_JOURNAL_H

#include "engine/engine.h"
#include "server/jobs/forecast.h"
#include "server/jobs/task.h"
#include "server/store/blobs.h"
#include "server/store/history_rows.h"
#include "server/store/job_rows.h"

#include <stdatomic.h>

/* A checkpoint in memory. */
struct snapshot {
    struct checkpoint checkpoint; /* its size is the copy's until it is encoded */
    struct saddle_snapshot
        *copy; /* NULL once it is encoded, which must come before its engine's end */
    char *bytes;
    size_t capacity;
    struct blob_writer blob;
    const atomic_bool *is_abandoned; /* if so, it is dropped half-way; may be NULL */
    struct snapshot *next;
};

/* Only copies the solver's state, where the engine allows that. NULL on failure. */
struct snapshot *snapshot_take(struct engine *engine, bool at_restart, struct saddle_error *error);
/* From any thread. After a failure the snapshot is freed. */
bool snapshot_encode(struct snapshot *snapshot, struct saddle_error *error);
/* Encodes each in a list. Those that cannot get memory, or are abandoned, are left out. */
void snapshots_encode(struct snapshot **first);

struct outcome {
    enum job_state state; /* RUNNING until there is one */
    const char *status;   /* static text, or NULL */
    char message[512];
    struct stop_order order; /* if it was paused or cancelled on someone's word */
};

struct journal {
    bool begins;                    /* the turn's start is among it */
    bool rewinds;                   /* with `begins`: what came after `resumed_from` is void */
    struct checkpoint resumed_from; /* zeroed if from nothing */
    const char *warning;            /* static text, or NULL */
    bool made_progress;
    struct saddle_progress *points;
    size_t point_count, point_capacity;
    struct forecast forecast;
    struct snapshot *snapshots; /* oldest first */
    struct outcome outcome;
};

#define EMPTY_JOURNAL ((struct journal){.outcome.state = RUNNING})

bool journal_is_empty(const struct journal *journal);
size_t journal_bytes(const struct journal *journal);
bool journal_add_point(struct journal *journal, const struct saddle_progress *point);
/* Takes over `snapshot`. It replaces the earlier ones, but for the last `keep` restart points. */
void journal_add_snapshot(struct journal *journal, struct snapshot *snapshot, int64_t keep);
/* Moves everything in `later` to the end of `journal`. False, with nothing moved, if out of memory.
 */
bool journal_merge(struct journal *journal, struct journal *later, int64_t keep);

/* Forgets all but the outcome. */
void journal_drop_history(struct journal *journal);

/* Writing takes three steps. First the bulk of large snapshots, in transactions of their own. */
bool journal_stage(struct journal *journal, struct store *store, struct saddle_error *error);
/* Then the rest, within a change. */
bool journal_write(struct database *db, struct journal *journal, const struct task *task,
                   int64_t keep);
/* Then this: empties the journal if all was `written`, and otherwise undoes the first step. */
void journal_conclude(struct journal *journal, bool written);

#endif
