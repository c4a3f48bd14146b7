/* Tells the kernels which parts of their input vector to fetch ahead.
 *
 * A processor prefetches what is read in order, but waits for each cache line that a product
 * gathers from memory. So the entries are cut into stretches, and while a kernel is in one it
 * fetches the lines that the next will be first to need: one for every 8 entries, page by page. */
#ifndef SADDLE_LINEAR_HINTS_H
#define SADDLE_LINEAR_HINTS_H

#include "linear/sliced.h"

/* Sets the hints of a filled matrix whose indices are below `width`. They change no result.
 * Tell success by `pool->failed`. */
void add_hints(struct sliced *matrix, struct pool *pool, int32_t width, int threads);

#endif
