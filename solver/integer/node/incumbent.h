/* The best point that a search has found. A candidate is postsolved and checked on the model that
 * the search was given (verdict/incumbent.h) before it counts. */
#ifndef SADDLE_INTEGER_NODE_INCUMBENT_H
#define SADDLE_INTEGER_NODE_INCUMBENT_H

#include "integer/presolve/reduction.h"
#include "integer/propagation/mip.h"

/* Where objectives come in steps, a bound is not trusted to within this share of one. */
#define DOUBTFUL_SHARE 1e-3

struct incumbent {
    struct passage passage;
    const struct mip *problem;
    double objective; /* infinite while there is none */
    /* Only a point below this is better, by more than rounding and by a whole step. */
    double cutoff;
    double *x;     /* in the given model */
    double *guide; /* its image in the problem, where it need not be feasible */
    int64_t *work;
    int64_t finds; /* offers that it has taken */
};

enum offer {
    OFFER_TAKEN,
    OFFER_NO_BETTER,
    OFFER_INFEASIBLE
};

/* Tell success by `pool->failed`. */
void incumbent_create(struct incumbent *incumbent, struct pool *pool,
                      const struct reduction *reduction, const struct mip *problem, int64_t *work);
/* Takes a point of the given model that has passed the check. */
void incumbent_take(struct incumbent *incumbent, const double *given);
/* From now on, only a point below this is of use. */
void incumbent_lower_cutoff(struct incumbent *incumbent, double cutoff);
/* For a point of the problem, whose integers are rounded. */
enum offer incumbent_offer(struct incumbent *incumbent, const double *x);

static inline bool has_incumbent(const struct incumbent *incumbent)
{
    return incumbent->objective < INFINITY;
}

#endif
