/* How the metric follows the solve. Both rules act at restarts, on the movement over the epoch,
 * which stands in for the distance still to go. */
#ifndef SADDLE_ADAPTATION_H
#define SADDLE_ADAPTATION_H

#include "metric.h"

#include <string.h>

/* The same idea for each row and column. The magnitudes of scaling.h are `magnitudes` times
 * `emphasis`; this moves each of them half the way to being proportional to its movement. */
void adapt_emphasis(const struct lp *lp, struct point emphasis, struct point magnitudes,
                    struct point scales, struct point from, struct point to, int threads);

/* An emphasis takes only 4096 values, which keeps checkpoints small: its 7 leading bits, and an
 * exponent from -16. */
#define EMPHASIS_SHIFT 45
#define EMPHASIS_ORIGIN ((uint64_t)(1023 - 16) << 7)

static inline unsigned level_of_emphasis(double emphasis)
{
    uint64_t bits;
    memcpy(&bits, &emphasis, sizeof bits);
    return (unsigned)((((bits >> (EMPHASIS_SHIFT - 1)) + 1) >> 1) - EMPHASIS_ORIGIN);
}

static inline double emphasis_at_level(unsigned level)
{
    uint64_t bits = (level + EMPHASIS_ORIGIN) << EMPHASIS_SHIFT;
    double emphasis;
    memcpy(&emphasis, &bits, sizeof bits);
    return emphasis;
}

#endif
