/* A graph at one level of coarseness. A node of a coarse level stands for one or two of the level
 * before, and weights count the finest level's nodes and edges. */
#ifndef SADDLE_LINEAR_DISSECTION_LEVEL_H
#define SADDLE_LINEAR_DISSECTION_LEVEL_H

#include "support/memory.h"

/* No edge joins the first two. */
enum side {
    LEFT,
    RIGHT,
    SEPARATOR
};

struct level {
    int32_t nodes, total_weight;
    int32_t *starts, *neighbours;
    int32_t *weights, *edge_weights; /* the latter NULL if all are 1 */
    uint8_t *sides;
    int32_t *coarse_nodes; /* what each has become in the next level */
    struct level *finer;
    struct pool pool;
};

static inline int32_t edges_of(const struct level *level)
{
    return level->starts[level->nodes];
}

static inline int32_t edge_weight(const struct level *level, int32_t edge)
{
    return level->edge_weights ? level->edge_weights[edge] : 1;
}

/* For the caller to fill. These two give NULL if out of memory. */
struct level *level_create(int32_t nodes, int32_t most_edges, bool has_edge_weights);
/* Merges pairs of nodes along heavy edges, as far as they weigh no more than `heaviest` together.
 */
struct level *level_coarsen(struct level *fine, int32_t heaviest, uint64_t *random);
/* Returns the finer one. */
struct level *level_free(struct level *level);

#endif
