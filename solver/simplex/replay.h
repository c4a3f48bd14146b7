/* What a checkpoint holds of a simplex phase.
 *
 * Updated factors cannot be rebuilt to the same bits, and are too large to save. So the state is
 * copied just before each factorization, and a checkpoint holds that copy. A restored phase factors
 * it, and repeats the steps since, which it does not count again. */
#ifndef SADDLE_SIMPLEX_REPLAY_H
#define SADDLE_SIMPLEX_REPLAY_H

#include "phase/phase.h"
#include "simplex/stages.h"

struct replay {
    /* Saved as it is. */
    struct replay_numbers {
        struct tableau_numbers tableau;
        struct stage_numbers stages;
        int64_t variables;
        /* How far the phase has come, which is ahead of the copy. */
        int64_t counted_work, counted_iterations, traced_at_work;
    } numbers;
    double *block;
    bool is_current; /* the stages have not moved since the copy */
};

/* Tell success by `pool->failed`. */
void replay_create(struct replay *replay, struct pool *pool, const struct stages *stages);
void replay_keep(struct replay *replay, const struct stages *stages);
/* Adds to the solve's counts what has not been counted before a restore. */
void replay_count(struct replay *replay, const struct stages *stages,
                  struct phase_context *context);
void replay_save(struct replay *replay, struct archive *archive);
/* Returns false, with the stages as they were, if the bytes are not for this form. */
bool replay_restore(struct replay *replay, struct stages *stages, struct saddle_span saved);

static inline bool is_replaying(const struct replay *replay, const struct stages *stages)
{
    return stages->tableau.numbers.work < replay->numbers.counted_work;
}

#endif
