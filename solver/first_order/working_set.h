/* For most of a solve, most columns stay at a bound and many rows stay slack. The working set is a
 * compact copy of the other lines, on which steps are cheaper and longer.
 *
 * A column is left out if it is at a bound, and its reduced cost holds it there by more than twice
 * its change over the last epoch. A row is left out if its multiplier is 0 and its slack is large
 * by the same measure. The whole problem is still priced now and then. A column whose reduced cost
 * has changed sign, or a row that has become violated, then rejoins the set. */
#ifndef SADDLE_FIRST_ORDER_WORKING_SET_H
#define SADDLE_FIRST_ORDER_WORKING_SET_H

#include "first_order/lagrangian/metric.h"
#include "first_order/vector_archive.h"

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

/* Applies the rule above, given the last two restart points. Returns true if the members have
 * changed, and then working_set_build must follow. Without `may_shrink`, members are only added. */
bool working_set_update(struct working_set *set, const struct problem *whole,
                        const struct iterate *previous, const struct iterate *now, bool may_shrink,
                        int threads);

/* Copies the members out of `whole`, with the other columns fixed at `x`. Overwrites `scratch`.
 * False if out of memory. */
bool working_set_build(struct working_set *set, const struct problem *whole, const double *x,
                       struct point scratch, int threads);

/* The norm of the step that the rows and columns left out would take, if they could. */
double working_set_excluded_step(const struct working_set *set, const struct lp *whole,
                                 const struct metric *metric, const struct iterate *iterate,
                                 int threads);

/* After loading, working_set_build must follow. */
void working_set_archive(struct working_set *set, struct vector_archive *vectors);

#endif
