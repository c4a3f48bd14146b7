/* The layout of L, and the plan by which it is computed.
 *
 * A supernode is a run of columns that have the same rows below them, or nearly so. It is stored as
 * a dense panel, by columns, with its own columns' rows first. Most supernodes of an LP are a single
 * column. Each has a fixed list of the earlier ones that update it, so its numbers do not depend on
 * which thread computes it, or when. */
#ifndef SADDLE_LINEAR_LDL_SUPERNODES_H
#define SADDLE_LINEAR_LDL_SUPERNODES_H

#include "linear/ldl/tree.h"

enum {
    WIDEST_SUPERNODE = 96
};

/* Its columns, rows, values, updates and entries each end where the next supernode's begin. */
struct supernode {
    int32_t first_column, height;
    int64_t first_row, first_value, first_update, first_entry;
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
    /* The matrix's entries below the diagonal, and where each goes in its panel. */
    double *entries;
    int64_t *places;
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
                       const struct sparse *matrix);
void supernodes_free(struct supernodes *supernodes);

#endif
