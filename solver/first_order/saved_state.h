/* The phase's part of a checkpoint. It holds what an epoch starts from and the stepper's state. The
 * scales, the working set's copy and any factor follow from those. */
#ifndef SADDLE_FIRST_ORDER_SAVED_STATE_H
#define SADDLE_FIRST_ORDER_SAVED_STATE_H

#include "first_order/driver.h"

/* A hash of the equilibrated problem, so that a change to presolve or scaling shows even without a
 * new version. Never 0, except when memory runs out. */
uint64_t state_fingerprint(struct driver *driver);

void save_state(struct driver *driver, uint64_t fingerprint, struct archive *archive);
/* Requires the anchor to be at the checkpoint's public point. Leaves `restored` false if the state
 * is for another fingerprint. Returns false if out of memory. */
bool restore_state(struct driver *driver, uint64_t fingerprint, struct saddle_span saved,
                   bool *restored);

#endif
