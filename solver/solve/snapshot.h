/* A snapshot is a checkpoint that has been copied out of the solver, but not yet postsolved or
 * encoded. Those take ten times as long as the copy, and another thread can do them. */
#ifndef SADDLE_SOLVE_SNAPSHOT_H
#define SADDLE_SOLVE_SNAPSHOT_H

#include "saddle.h"

/* Unlike saddle_snapshot_free, it keeps no memory for the solver's next snapshot. Accepts NULL. */
void snapshot_destroy(struct saddle_snapshot *snapshot);

#endif
