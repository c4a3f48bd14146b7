/* Where the augmented system has entries, once the short columns of A have been eliminated.
 *
 * Its nodes are A's rows and its long columns. Two rows are joined if a short column has both, and
 * a long column is joined to its rows. */
#ifndef SADDLE_LINEAR_LDL_PATTERN_H
#define SADDLE_LINEAR_LDL_PATTERN_H

#include "linear/dissection/graph.h"
#include "model/sparse.h"

/* An order of elimination. It lists row i as i, and long column j as ~j. */
struct line_order {
    int32_t count;
    int32_t *lines;
};

struct pattern {
    const struct sparse *by_rows, *by_columns; /* A */
    int32_t nodes;                             /* the rows, and then the long columns */
    int32_t *column_nodes;                     /* -1 for a short column */
    int32_t *long_columns;                     /* ascending */
    int64_t shortest_long;
    /* Of the matrix, on and below its diagonal: products of entries, or single ones. */
    int64_t terms;
};

/* The long columns are those in the order, or without one, those that would cause too much fill.
 * Tell success by `pool->failed`, here and below. */
struct pattern pattern_create(struct pool *pool, const struct sparse *by_rows,
                              const struct sparse *by_columns, const struct line_order *order);

/* It has no `starts` if its edges need more than 32 bits. */
struct graph pattern_graph(struct pool *pool, const struct pattern *pattern);
/* A smaller graph that has the same fill in the order given: a short column joins only the first
 * of its rows to the others. */
struct graph pattern_stars(struct pool *pool, const struct pattern *pattern, const int32_t *order);

static inline int32_t line_of_node(const struct pattern *pattern, int32_t node)
{
    int32_t rows = pattern->by_rows->lines;
    return node < rows ? node : ~pattern->long_columns[node - rows];
}

static inline int32_t node_of_line(const struct pattern *pattern, int32_t line)
{
    return line >= 0 ? line : pattern->column_nodes[~line];
}

#endif
