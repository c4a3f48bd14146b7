/* The elimination tree of an order, and the number of entries in each column of L. That prices a
 * factorization in nearly linear time, before any of its memory is spent. */
#ifndef SADDLE_LINEAR_LDL_TREE_H
#define SADDLE_LINEAR_LDL_TREE_H

#include "linear/ldl/pattern.h"

/* Work is in the units of a turn (phase/phase.h). */
struct ldl_price {
    double entries, flops;
    double factor_work, solve_work;
    double bytes;
};

/* Those of the dense kernel. */
static inline double work_of_flops(double flops)
{
    return 0.028 * flops;
}

/* By position in the order. */
struct tree {
    int32_t size;
    int32_t *order, *positions; /* the node at each position, and the reverse */
    int32_t *parents;           /* -1 for a root */
    int32_t *counts;            /* with the diagonal */
    struct ldl_price price;
    struct pool pool;
};

/* `graph` is either of the pattern's. The order of its nodes is changed to a postorder of its tree,
 * which has the same fill. False if out of memory; free it either way. */
bool tree_create(struct tree *tree, const struct pattern *pattern, const struct graph *graph,
                 const int32_t *order);
void tree_free(struct tree *tree);

#endif
