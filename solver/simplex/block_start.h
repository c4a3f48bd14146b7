/* Starts the dual simplex method on a large LP by solving its blocks (division.h) one by one.
 *
 * With the logicals of the links, the blocks' optimal bases make a basis of the whole that is dual
 * feasible, and only the links can be violated. A block's pivots are several times as quick as the
 * same ones in the whole, since its vectors stay in the cache and its factorizations are small.
 * So the blocks are merged a few at a time, and solved again from those bases, before the whole is.
 *
 * Threads solve several blocks at once, but their results are taken in order, and only those count.
 * The tableau holds them, and the stages count them, so a checkpoint needs nothing more. */
#ifndef SADDLE_SIMPLEX_BLOCK_START_H
#define SADDLE_SIMPLEX_BLOCK_START_H

#include "simplex/division.h"
#include "simplex/stages.h"

/* Begins zeroed. Blocks are numbered through all the divisions, from the finest on. */
struct block_start {
    struct division division;
    int32_t merged;  /* as for that division; 0 before the first */
    int32_t earlier; /* the blocks of the divisions before it */
    int32_t finest;  /* the blocks of the first */
    /* Those from `first` to `end` have been solved. */
    struct solved_block *solved;
    int32_t first, end;
};

/* Goes on to the division that has the stages' next block, if there is one. These two are false if
 * out of memory. */
bool block_start_find(struct block_start *start, const struct stages *stages);
/* Puts the next block's basis into the stages, and counts its work and its pivots. */
bool block_start_advance(struct block_start *start, struct stages *stages, int threads);
void block_start_free(struct block_start *start);

static inline bool has_blocks_left(const struct block_start *start)
{
    return start->division.count > 0;
}

#endif
