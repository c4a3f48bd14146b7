/* The graph that is left to order once the short columns of A have been eliminated.
 *
 * Its nodes are A's rows, and then its long columns. Two rows are joined if a short column has both,
 * and a long column is joined to its rows. */
#ifndef SADDLE_LINEAR_LDL_GRAPH_H
#define SADDLE_LINEAR_LDL_GRAPH_H

#include "model/sparse.h"

/* In the form that AMD and METIS take. */
struct graph {
    int32_t nodes;
    int32_t *starts, *neighbours;
    int32_t *long_columns;
    bool is_too_large;     /* for 32-bit indices; there are then no arrays */
};

/* Takes A both ways. Tell success by `pool->failed`. */
struct graph graph_create(struct pool *pool, const struct sparse *by_rows,
                          const struct sparse *by_columns);

static inline int64_t line_length(const struct sparse *matrix, int32_t line)
{
    return matrix->starts[line + 1] - matrix->starts[line];
}

#include <stdlib.h>
#define K(n, v) ({ static double k_ = -1; if (k_ < 0) k_ = getenv(n) ? atof(getenv(n)) : (v); k_; })
/* A column that is eliminated first joins all its rows, which would tie a model's time steps
 * together if the column were a capacity. */
static inline bool is_short_column(const struct sparse *by_columns, int32_t j)
{
    return line_length(by_columns, j) <= K("LS", 60);
}

#endif
