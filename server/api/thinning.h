#ifndef SERVER_API_THINNING_H
#define SERVER_API_THINNING_H

#include "saddle.h"

/* Keeps at most `most` of the points, at the front of the array, and returns how many. In order of
 * precedence it keeps the last, the first, both sides of each change of phase, the restart points,
 * and each stretch's extremes of the normalized gap and of the largest error. `kept` is zeroed
 * scratch for `count` flags. */
size_t thin_trace(struct saddle_progress *points, size_t count, size_t most, bool *kept);

#endif
