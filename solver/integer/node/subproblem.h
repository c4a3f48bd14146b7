/* What a search has in hand at a node, and lends to its branching rule, its separators and its
 * heuristics. One that changes the domain or the relaxation begins with subproblem_mark, and goes
 * back with subproblem_return, which also ends any solve that it has begun. */
#ifndef SADDLE_INTEGER_NODE_SUBPROBLEM_H
#define SADDLE_INTEGER_NODE_SUBPROBLEM_H

#include "integer/node/incumbent.h"
#include "integer/node/pseudocosts.h"
#include "integer/node/relaxation.h"

/* A solution of the relaxation. */
struct lp_point {
    double objective;
    double *x; /* within the domain, if it is of an integer column */
    int32_t *fractional, fractional_count;
};

/* Saved as it is. */
struct search_counts {
    int64_t work, iterations, nodes;
};

struct subproblem {
    struct mip problem; /* it owns none of this */
    const struct survey *survey;
    struct domain domain;
    struct relaxation relaxation;
    struct incumbent incumbent;
    struct pseudocosts pseudocosts;
    const double *witness; /* see witness.h */
    bool is_nested;        /* it belongs to a local search, which wants a point more than a proof */

    struct lp_point point; /* the node's */
    struct lp_point trial; /* for whoever has borrowed it */
    double *spare_columns;
    int64_t marked_trail;
    struct search_counts counts;
    uint64_t random;
    bool failed; /* out of memory */
    struct pool pool;
};

/* For a reduction that is done, and its problem. Both must outlive it. False if out of memory; free
 * it either way. */
bool subproblem_create(struct subproblem *subproblem, const struct reduction *reduction,
                       const struct mip *problem);
void subproblem_free(struct subproblem *subproblem);

/* Begins a solve for the domain, which may end at the incumbent's cutoff. */
void subproblem_solve(struct subproblem *subproblem, enum accuracy accuracy,
                      int64_t most_iterations);
/* After an optimum. */
void subproblem_read(struct subproblem *subproblem, struct lp_point *point);
/* Offers the point as an incumbent if no row can object to rounding each of its fractional values
 * in some direction. */
void subproblem_round(struct subproblem *subproblem, const struct lp_point *point);

/* When the domain is empty, or the last solve has pruned it: learns a nogood from that. */
void subproblem_learn(struct subproblem *subproblem);

/* The witness if it could still improve on the incumbent, and otherwise NULL. */
const double *improving_witness(const struct subproblem *subproblem);

void subproblem_mark(struct subproblem *subproblem);
void subproblem_return(struct subproblem *subproblem);

static inline bool counts_are_sound(struct search_counts counts)
{
    return (uint64_t)(counts.work | counts.iterations | counts.nodes) >> 56 == 0;
}

static inline bool subproblem_has_failed(const struct subproblem *self)
{
    return self->failed || self->domain.failed || self->relaxation.outcome == LP_NO_MEMORY;
}

#endif
