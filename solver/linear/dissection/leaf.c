#include "linear/dissection/leaf.h"

#include "support/numeric.h"

#include <suitesparse/camd.h>

/* The part's own nodes, and then its halo. */
struct leaf {
    struct graph graph;
    int32_t *nodes;
    int32_t *slots; /* a hash table of the halo's numbers, with 0 for none */
    uint32_t slot_count;
};

static int32_t number_in_halo(struct leaf *leaf, int32_t node)
{
    uint32_t slot = (uint32_t)((uint64_t)((uint32_t)node * 0x9e3779b9U) * leaf->slot_count >> 32);
    while (leaf->slots[slot] != 0 && leaf->nodes[leaf->slots[slot]] != node)
        slot = slot + 1 < leaf->slot_count ? slot + 1 : 0;
    if (leaf->slots[slot] == 0)
        leaf->nodes[leaf->slots[slot] = leaf->graph.nodes++] = node;
    return leaf->slots[slot];
}

/* Lists each edge at its first node only, since CAMD makes the graph symmetric itself. */
static void copy_part(struct leaf *leaf, const struct ordered_graph *from, struct part part)
{
    const struct graph *whole = &from->graph;
    int32_t size = leaf->graph.nodes = size_of_part(part), edges = 0;
    for (int32_t k = 0; k < size; k++) {
        int32_t node = leaf->nodes[k] = from->order[part.begin + k];
        for (int32_t at = whole->starts[node]; at < whole->starts[node + 1]; at++) {
            uint32_t other = number_in(from, part, whole->neighbours[at]);
            leaf->graph.neighbours[edges] = other < (uint32_t)size
                                                ? (int32_t)other
                                                : number_in_halo(leaf, whole->neighbours[at]);
            edges += other > (uint32_t)k;
        }
        leaf->graph.starts[k + 1] = edges;
    }
    for (int32_t k = size; k < leaf->graph.nodes; k++)
        leaf->graph.starts[k + 1] = edges;
}

static bool order_copy(const struct leaf *leaf, int32_t size, int32_t *is_in_halo, int32_t *order)
{
    const struct graph *graph = &leaf->graph;
    double control[CAMD_CONTROL] = {[CAMD_DENSE] = -1, [CAMD_AGGRESSIVE] = 1};
    for (int32_t k = size; k < graph->nodes; k++)
        is_in_halo[k] = true;
    if (camd_order(graph->nodes, graph->starts, graph->neighbours, order, control, NULL,
                   is_in_halo) < CAMD_OK)
        return false;
    for (int32_t k = 0, own = 0; k < graph->nodes; k++)
        if (order[k] < size)
            order[own++] = leaf->nodes[order[k]];
    return true;
}

static int32_t edges_to_halo(const struct ordered_graph *from, struct part part)
{
    const struct graph *whole = &from->graph;
    int32_t count = 0;
    for (int32_t k = part.begin; k < part.end; k++)
        for (int32_t at = whole->starts[from->order[k]]; at < whole->starts[from->order[k] + 1];
             at++)
            count += number_in(from, part, whole->neighbours[at]) >= (uint32_t)size_of_part(part);
    return count;
}

bool order_leaf(const struct ordered_graph *graph, struct part part)
{
    struct pool pool = {0};
    int64_t size = size_of_part(part);
    int64_t most_halo = fewer(edges_to_halo(graph, part), graph->graph.nodes - size);
    struct leaf leaf = {.slot_count = (uint32_t)(2 * most_halo + 1)};
    leaf.graph.starts = NEW_ARRAY(&pool, int32_t, size + most_halo + 1);
    leaf.graph.neighbours = NEW_ARRAY(&pool, int32_t, (int64_t)edges_from(graph, part) + 1);
    leaf.nodes = NEW_ARRAY(&pool, int32_t, size + most_halo);
    leaf.slots = NEW_ARRAY(&pool, int32_t, leaf.slot_count);
    int32_t *is_in_halo = NEW_ARRAY(&pool, int32_t, size + most_halo);
    int32_t *order = NEW_ARRAY(&pool, int32_t, size + most_halo);
    if (!pool.failed)
        copy_part(&leaf, graph, part);
    bool ok = !pool.failed && order_copy(&leaf, (int32_t)size, is_in_halo, order);
    if (ok)
        set_order(graph, part, order);
    pool_free(&pool);
    return ok;
}
