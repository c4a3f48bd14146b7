/* Divides a matrix among ranks.
 *
 * The lines of one side, the rows or the columns, are dealt out whole, in shares of equal work. A
 * line of the other side then belongs to the one rank that has entries in it, or else is shared.
 * Only shared lines are exchanged, so the side and the order are chosen to leave few. */
#ifndef SADDLE_RANKS_PARTITION_H
#define SADDLE_RANKS_PARTITION_H

#include "model/embedding.h"

/* Owners other than a rank. */
enum {
    SHARED = -1,
    LEFT_OUT = -2
};

struct partition {
    int32_t *row_owners, *column_owners;
};

/* Fills in the owners. False if out of memory. */
bool partition_choose(struct partition partition, const struct lp_part *source, int ranks);

/* The entries of `rows` that belong to `rank`, under the same row and column numbers. Tell success
 * by `pool->failed`. */
struct sparse partition_block(struct pool *pool, struct partition partition,
                              const struct sparse *rows, int rank);

#endif
