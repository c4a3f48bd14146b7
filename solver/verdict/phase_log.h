/* Which phases a solve has run, for how long, and why. It is part of the result. */
#ifndef SADDLE_VERDICT_PHASE_LOG_H
#define SADDLE_VERDICT_PHASE_LOG_H

#include "support/archive.h"

/* Checkpoints hold these numbers, so new ones go at the end. */
enum reason {
    REASON_ASKED_FOR,
    REASON_DEFAULT,
    REASON_SMALL_MODEL,
    REASON_GIVEN_BASIS,
    REASON_GIVEN_POINT,
    REASON_PASSED,
    REASON_CLOSE,
    REASON_STALLED,
    REASON_CLEAN_UP,
    REASON_OVER_BUDGET,
    REASON_NO_VERTEX,
    REASON_OVERFLOW,
    REASON_RESUMED,
    REASON_CHEAP_FACTOR,
    REASON_BARRIER_STUCK,
    REASON_NO_MEMORY,
    REASON_INFEASIBLE,
    REASON_SHARE,
    REASON_CHEAP_PIVOTS,
    REASON_KEPT_BASIS,
    REASON_STILL_FEASIBLE,
    REASON_INTEGERS,
    REASONS
};

enum {
    MOST_LOG_ENTRIES = 24
};

/* Begins zeroed. */
struct phase_log {
    int32_t count;
    /* Stored as it is, so nothing may be added without a new version of the checkpoint. */
    struct phase_log_entry {
        int32_t phase, reason;
        int64_t iterations;
        double seconds;
    } entries[MOST_LOG_ENTRIES];
};

/* Adds to the last entry, or to a new one if that is of another phase. An entry that began as a
 * share takes the reason for which its phase has gone on. A first-order entry without iterations is
 * only preparation, and goes to the phase that follows. When the log is full, the oldest entry that
 * repeats a phase is added to that phase's first. */
void phase_log_add(struct phase_log *log, struct phase_log_entry entry);
void phase_log_archive(struct phase_log *log, struct archive *archive);
struct saddle_phase_summary phase_log_summary(const struct phase_log *log, int32_t index);

#endif
