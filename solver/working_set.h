/* Most columns rest at a bound, and many rows stay slack, for most of a solve. The working set is a
 * compact copy of the rest. Reviews still price the whole problem, so answers stay exact. */
#ifndef SADDLE_WORKING_SET_H
#define SADDLE_WORKING_SET_H

#include "metric.h"

/* A byte for each row and each column of the whole problem. */
struct marks {
    uint8_t *columns, *rows;
};

struct working_set {
    bool in_use;
    struct marks members; /* of `problem`, while in use */
    struct marks wanted;  /* for how many more updates each is to stay a member */
    struct problem problem;
};

/* Tell success by `pool->failed`. */
void working_set_create(struct working_set *set, struct pool *pool, const struct lp *whole);

/* Decides at a restart what is wanted: all but what rests by more than twice its change since the
 * last restart. Returns true if the members have changed, and then working_set_build must follow.
 * Without `may_shrink`, members are only added. */
bool working_set_update(struct working_set *set, const struct problem *whole,
                        const struct iterate *previous, const struct iterate *now, bool may_shrink,
                        int threads);

/* Copies the members out of `whole`, with the other columns fixed at `x`. Overwrites `scratch`.
 * False if out of memory. */
bool working_set_build(struct working_set *set, const struct problem *whole, const double *x,
                       struct point scratch, int threads);

/* The norm of the step that the rows and columns left out would take, if they could. */
double working_set_pressure(const struct working_set *set, const struct lp *whole,
                            const struct metric *metric, const struct iterate *iterate,
                            int threads);

#endif
