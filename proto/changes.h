/* The lines that a fork adds, and its edits as arrays, as libsaddle's changes. */
#ifndef PROTO_CHANGES_H
#define PROTO_CHANGES_H

#include "proto/convert.h"

/* In the order in which they apply, and from `arena`. NULL on failure. */
const struct saddle_change *changes_from_fork(struct arena *arena,
                                              const Saddle__ForkRequest *request, int32_t *count,
                                              struct saddle_error *error);

#endif
