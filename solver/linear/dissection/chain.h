/* Cuts a long, thin graph into many pieces at once, in linear time.
 *
 * Without its long columns, a model over many hours is a chain, or a ring if its stores end as they
 * began. A breadth-first search from one end then has many levels, and each separates the earlier
 * ones from the later. A level is far from the smallest such separator, though: it holds a whole
 * hour, where the stores would do. So the levels are grouped into windows, and each window is cut
 * where that takes the fewest nodes (window.h). */
#ifndef SADDLE_LINEAR_DISSECTION_CHAIN_H
#define SADDLE_LINEAR_DISSECTION_CHAIN_H

#include "linear/dissection/graph.h"

struct chain {
    const struct ordered_graph *graph;
    struct part part;
    int32_t pieces_per_window; /* at most */
    int32_t *levels;           /* by number in the part */
    struct window {
        struct part part;
        int32_t cuts;
    } *windows;
    int32_t window_count, next_window; /* no windows means that the part is no chain */
    int32_t cuts;
    int32_t *places; /* by number in the part */
    struct pool pool;
};

/* Puts a connected part in breadth-first order, from its last node. These three are false if out of
 * memory; free it either way. */
bool chain_create(struct chain *chain, const struct ordered_graph *graph, struct part part,
                  int32_t pieces_per_window);
/* Cuts a bounded number of the windows that are left. */
bool chain_advance(struct chain *chain, int threads);
/* When all are cut: puts the pieces first in the part, and writes them to `pieces`, which has room
 * for one more than there are cuts. The cuts follow, in the order of a binary tree. */
bool chain_arrange(struct chain *chain, struct part *pieces);
/* Accepts one that is zeroed, and leaves it so. */
void chain_free(struct chain *chain);

#endif
