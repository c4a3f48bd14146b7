/* Finds rows, or columns, that are multiples of each other, by hashing. */
#ifndef SADDLE_PRESOLVE_PARALLEL_LINES_H
#define SADDLE_PRESOLVE_PARALLEL_LINES_H

#include "presolve/reduction.h"

/* Told that `line` is `factor` times the earlier line `first`. May remove either. */
typedef void parallel_handler(struct presolve *p, int32_t first, int32_t line, double factor);

void find_parallel_lines(struct presolve *p, const struct side *side, const struct side *other_side,
                         parallel_handler *handle);

#endif
