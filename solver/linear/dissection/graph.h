/* A symmetric graph without loops, and an order of its nodes that is being worked on. */
#ifndef SADDLE_LINEAR_DISSECTION_GRAPH_H
#define SADDLE_LINEAR_DISSECTION_GRAPH_H

#include "support/memory.h"

struct graph {
    int32_t nodes;
    int32_t *starts, *neighbours;
};

static inline int32_t degree_of(const struct graph *graph, int32_t node)
{
    return graph->starts[node + 1] - graph->starts[node];
}

struct ordered_graph {
    struct graph graph;
    int32_t *order, *positions; /* the node at each position, and the reverse */
};

/* A stretch of the order. */
struct part {
    int32_t begin, end;
};

static inline int32_t size_of_part(struct part part)
{
    return part.end - part.begin;
}

/* A node's number within a part, which is no less than the part's size if it is outside. */
static inline uint32_t number_in(const struct ordered_graph *self, struct part part, int32_t node)
{
    return (uint32_t)(self->positions[node] - part.begin);
}

static inline void set_order(const struct ordered_graph *self, struct part part,
                             const int32_t *nodes)
{
    for (int32_t k = part.begin; k < part.end; k++)
        self->positions[self->order[k] = nodes[k - part.begin]] = k;
}

static inline int32_t edges_from(const struct ordered_graph *self, struct part part)
{
    int32_t edges = 0;
    for (int32_t k = part.begin; k < part.end; k++)
        edges += degree_of(&self->graph, self->order[k]);
    return edges;
}

#endif
