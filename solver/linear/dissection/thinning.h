/* Makes a separator lighter, in the manner of Fiduccia and Mattheyses.
 *
 * A node that moves from the separator to one side pulls its neighbours on the other side into the
 * separator. A pass makes such moves towards one side, the best first. It goes on for a while
 * through moves that lose, and then goes back to the best separator that it has seen. */
#ifndef SADDLE_LINEAR_DISSECTION_THINNING_H
#define SADDLE_LINEAR_DISSECTION_THINNING_H

#include "linear/dissection/level.h"

/* Scratch, for any level of up to so many nodes. */
struct thinning {
    int32_t *members, member_count; /* of the separator */
    struct node_move {
        int32_t gain, node;
    } *heap;
    int32_t heap_size;
    int32_t *places; /* of each node in the heap, from 1 */
    int32_t
        *changes; /* of this pass: a node that has left the separator, or ~one that has entered */
    int64_t work; /* in edges, for the caller to read and reset */
};

/* Tell success by `pool->failed`. */
struct thinning thinning_create(struct pool *pool, int32_t most_nodes);
/* Improves the level's `sides`. Returns their cost, which is the separator's weight with a charge
 * for sides that are unequal. */
double thin_separator(struct thinning *thinning, struct level *level);

#endif
