/* One solve on several processes, which MPI calls ranks.
 *
 * Rank 0 reads and presolves the model. partition.h cuts the matrix into one block for each rank,
 * so that few rows and columns have entries in more than one. Those few are the border (border.h).
 * Each rank runs the same iterations on its block, and after a product the ranks add up
 *
 *     (Ax)_i = sum over the ranks k of (A_k x)_i    for each row i of the border,
 *
 * and likewise for columns. The functions here hand each rank its part, and every rank calls them.
 */
#ifndef SADDLE_RANKS_DEAL_H
#define SADDLE_RANKS_DEAL_H

#include "model/embedding.h"

/* A rank's share of the user's model has all the costs and bounds, and the entries of some rows;
 * its other rows are empty. Verdicts are reached on the shares together.
 *
 * The leader passes the model, and gets it back unchanged. The others pass NULL, and get their
 * share, or NULL if out of memory. */
struct saddle_model *deal_model(const struct saddle_ranks *ranks, struct saddle_model *model,
                                struct saddle_error *error);
/* Cuts the leader's model down to its share. */
void keep_leaders_share(const struct saddle_ranks *ranks, struct saddle_model *model);

/* This rank's block of an LP. `part` points into the rest, so it must stay in place. */
struct block {
    struct lp_part part;
    struct lp lp;
    struct sparse rows;
    struct pool pool, rows_pool;
};

/* Of `source`, the followers need only the LP's sizes. False if out of memory. Free it either way.
 */
bool deal_block(const struct saddle_ranks *ranks, struct block *block,
                const struct lp_part *source);
void block_free(struct block *block);

void point_broadcast(const struct saddle_ranks *ranks, const struct lp *lp, struct point point);

#endif
