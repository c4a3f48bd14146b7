/* Where L has entries.
 *
 * A supernode is a run of columns that have the same rows below them, or nearly so. It is stored as
 * a dense panel, by columns, with its own columns' rows first. Most supernodes of an LP are a
 * single column. */
#ifndef SADDLE_LINEAR_LDL_SUPERNODES_H
#define SADDLE_LINEAR_LDL_SUPERNODES_H

#include "linear/ldl/tree.h"

enum {
    WIDEST_SUPERNODE = 96
};

/* Its columns, rows and values each end where the next supernode's begin. */
struct supernode {
    int32_t first_column, height;
    int64_t first_row, first_value;
};

struct supernodes {
    int32_t count;
    struct supernode *list; /* with one more to end the last */
    int32_t *rows;
    int32_t *owners; /* the supernode of each column */
    struct pool pool;
};

static inline int32_t width_of(const struct supernode *supernode)
{
    return supernode[1].first_column - supernode->first_column;
}

/* Gives a supernode its size, and so tells the next where it begins. */
static inline void shape_supernode(struct supernode *s, int32_t width, int32_t height)
{
    s->height = height;
    s[1] = (struct supernode){s->first_column + width, 0, s->first_row + height,
                              s->first_value + (int64_t)height * width};
}

/* The supernode of its first row below its own, or -1 for a root. */
static inline int32_t parent_of(const struct supernodes *self, int32_t index)
{
    const struct supernode *s = &self->list[index];
    return s->height > width_of(s) ? self->owners[self->rows[s->first_row + width_of(s)]] : -1;
}

/* How many of the ascending `rows` are below `limit`. */
static inline int32_t count_below(const int32_t *rows, int32_t count, int32_t limit)
{
    const int32_t *low = rows;
    for (; count > 1; count -= count / 2)
        low += low[count / 2 - 1] < limit ? count / 2 : 0;
    return (int32_t)(low - rows) + (count > 0 && *low < limit);
}

/* False if out of memory; free them either way. */
bool supernodes_create(struct supernodes *supernodes, const struct tree *tree,
                       const struct graph *graph);
void supernodes_free(struct supernodes *supernodes);

#endif
