/* What a solve holds for the phases that are not running, so that a turn that fails loses nothing.
 */
#ifndef SADDLE_SOLVE_RESERVE_H
#define SADDLE_SOLVE_RESERVE_H

#include "solve/schedule.h"
#include "support/saved_bytes.h"

/* Begins zeroed. */
struct reserve {
    /* Each lasts from a restore, or from the end of the phase's turn, until it is ready again. */
    struct saved_bytes states[NO_PHASE];
};

/* False if out of memory. */
bool reserve_state(struct reserve *reserve, enum phase_id id, void *state);
void reserve_drop_state(struct reserve *reserve, enum phase_id id);
void reserve_free(struct reserve *reserve);

/* The running phase's state is left out, since it follows with no length before it. A failure is
 * left in the archive. */
void reserve_archive(struct reserve *reserve, struct archive *archive, enum phase_id running);

#endif
