/* A job's trace and checkpoints. Jobs are given by number. */
#ifndef SERVER_STORE_HISTORY_ROWS_H
#define SERVER_STORE_HISTORY_ROWS_H

#include "proto/arena.h"
#include "server/store/store.h"

bool trace_append(struct database *db, int64_t job, const struct saddle_progress *point);
/* Up to `limit` points after sequence `after`, from `arena`. */
struct saddle_progress *trace_select(struct database *db, int64_t job, int64_t after, int64_t limit,
                                     size_t *count, struct arena *arena);
/* False if there is none, or it is damaged, which must not keep a job from being listed. */
bool trace_latest(struct database *db, int64_t job, struct saddle_progress *point);
bool trace_is_sound(struct database *db, int64_t job);

struct checkpoint {
    int64_t blob, restart, iteration, sequence, bytes;
    double seconds;
    bool at_restart;
};

/* Adds the newest. Of the older ones, it keeps the restart points that are among the last `keep`,
 * and one from within the current epoch to fall back on. */
bool checkpoint_append(struct database *db, int64_t job, const struct checkpoint *checkpoint,
                       int64_t keep);
/* Moves `checkpoint` to the one before it; from a `blob` of 0, to the newest. False if there is
 * none. */
bool checkpoint_previous(struct database *db, int64_t job, struct checkpoint *checkpoint);
/* The restart point with this number. False if it is not kept. */
bool checkpoint_find(struct database *db, int64_t job, int64_t restart,
                     struct checkpoint *checkpoint);
/* The kept restart points, oldest first, from `arena`. */
struct checkpoint *checkpoints_select(struct database *db, int64_t job, size_t *count,
                                      struct arena *arena);

/* Of all that the job keeps; 0 if their list is damaged. */
int64_t checkpoint_bytes_of(struct database *db, int64_t job);
/* Forgets the checkpoints and the trace that came after `checkpoint`, or all of them if it is
 * zeroed. */
bool history_rewind(struct database *db, int64_t job, const struct checkpoint *checkpoint);

#endif
