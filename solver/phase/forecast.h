/* What a phase tells the schedule about the work that it has left.
 *
 * Work is counted, never timed. One unit is a nanosecond or two on one core. */
#ifndef SADDLE_PHASE_FORECAST_H
#define SADDLE_PHASE_FORECAST_H

#include <math.h>
#include <stdbool.h>

/* These two are saved as they are. */
struct forecast {
    double work;   /* until it ends the solve, or has a point that passes; infinite if it cannot */
    double set_up; /* that is lost by giving it a turn, if it did not have the last */
};

struct lp_size {
    double rows, columns, entries;
};

/* All that a phase knows before it has begun. */
struct outlook {
    struct lp_size size;
    double error;  /* of the point that it would start from, or infinite */
    bool is_final; /* no better point is likely to come */
};

static const struct forecast HOPELESS = {INFINITY, 0};

/* The work of one pass over the matrix and the vectors. */
static inline double work_of_pass(struct lp_size size)
{
    return size.entries + 2 * (size.rows + size.columns) + 1;
}

#endif
