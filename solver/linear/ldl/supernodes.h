/* The layout of L, and the plan by which it is computed.
 *
 * A supernode is a run of columns that have the same rows below them, or nearly so. It is stored as
 * a dense panel, by columns, with its own columns' rows first. Most supernodes of an LP are a
 * single column. Each has a fixed list of the earlier ones that update it, so its numbers do not
 * depend on which thread computes it, or when. */
#ifndef SADDLE_LINEAR_LDL_SUPERNODES_H
#define SADDLE_LINEAR_LDL_SUPERNODES_H

#include "linear/ldl/tree.h"

enum {
    WIDEST_SUPERNODE = 96
};

/* Its columns, rows, values, updates and terms each end where the next supernode's begin. */
struct supernode {
    int32_t first_column, height;
    int64_t first_row, first_value, first_update, first_term;
};

/* The source's rows from `offset` on begin with some of the target's columns. */
struct update {
    int32_t source, offset;
};

/* Supernodes that depend only on each other, or else a single one that depends on any before it. */
struct batch {
    int32_t begin, end;
    double work;
};

struct supernodes {
    int32_t count;
    struct supernode *list; /* with one more to end the last */
    int32_t *rows;
    struct update *updates;
    /* The matrix is a sum of terms. Each is a value times the weight of a column of A, and has a
     * place in its panel. */
    struct term {
        int32_t place, column;
        double value;
    } *terms;
    /* The first `subtrees` of the batches do not depend on each other. */
    struct batch *batches;
    int32_t subtrees, batch_count;
    int32_t tallest;
    struct pool pool;
};

static inline int32_t width_of(const struct supernode *supernode)
{
    return supernode[1].first_column - supernode->first_column;
}

/* False if out of memory; free them either way. */
bool supernodes_create(struct supernodes *supernodes, const struct tree *tree,
                       const struct graph *graph);
void supernodes_free(struct supernodes *supernodes);

#endif
