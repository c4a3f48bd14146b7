/* When a search has fixed many columns for good, presolve can do more, and the cuts that follow are
 * deeper. So the search gives up its tree, and begins again with the bounds that it has found.
 * Those are kept, so that a restored search can presolve its way to the same problem. */
#ifndef SADDLE_INTEGER_RESTARTS_H
#define SADDLE_INTEGER_RESTARTS_H

#include "integer/node/subproblem.h"

/* Begins zeroed. */
struct restarts {
    /* For each restart in turn, the lower and the upper bound of each integer column. */
    double *bounds;
    int64_t count, capacity;
    int64_t applied; /* of those */
};

/* Notes the global bounds. False if out of memory. */
bool restarts_add(struct restarts *restarts, const struct subproblem *subproblem);
void restarts_archive(struct restarts *restarts, struct archive *archive);
/* Leaves it zeroed. */
void restarts_free(struct restarts *restarts);

static inline bool restart_is_pending(const struct restarts *restarts)
{
    return restarts->applied < restarts->count;
}

/* Gives a reduction that is done the next restart's bounds, and sets it going again. False if they
 * do not fit its model. */
bool restart_reduction(struct restarts *restarts, struct reduction *reduction);

#endif
