/* What is left of the augmented system once the short columns of A have been eliminated.
 *
 * Its nodes are A's rows, and then its long columns. Two rows are joined if a short column has
 * both, and a long column is joined to its rows. */
#ifndef SADDLE_LINEAR_LDL_GRAPH_H
#define SADDLE_LINEAR_LDL_GRAPH_H

#include "model/sparse.h"

struct graph {
    const struct sparse *by_rows, *by_columns; /* A */
    int32_t nodes;
    int32_t *column_nodes; /* -1 for a short column */
    int32_t *long_columns;
    int64_t
        terms; /* of the matrix, on and below its diagonal: products of entries, or single ones */
    /* In the form that the orderings take. NULL if that needs more than 32 bits. */
    int32_t *starts, *neighbours;
};

/* The edges come from a pool of their own. Tell success by both pools' `failed`. */
struct graph graph_create(struct pool *pool, struct pool *for_edges, const struct sparse *by_rows,
                          const struct sparse *by_columns);

#endif
