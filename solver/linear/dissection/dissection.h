/* A nested dissection: an order for a factorization that puts separators after the parts that they
 * leave. Dense nodes come last of all, and the last parts, the leaves, are ordered by minimum
 * degree (leaf.h). There are three plans:
 *
 *   - The coarse one looks for pieces that are there to be had: components, and several hours
 *     of a chain at a time (chain.h). It gives up if most of the graph hangs together otherwise.
 *   - The fine one cuts a chain as often as it can. That suits those whose hours are wide networks,
 *     in which minimum degree goes astray.
 *   - The thorough one halves every part with a separator (separator.h), until it is small.
 *
 * It works in pieces, and keeps no state but its own. METIS draws on the C library's one random
 * generator and installs signal handlers, and neither it nor Scotch can be paused. */
#ifndef SADDLE_LINEAR_DISSECTION_DISSECTION_H
#define SADDLE_LINEAR_DISSECTION_DISSECTION_H

#include "linear/dissection/chain.h"
#include "linear/dissection/separator.h"

enum dissection_plan {
    COARSE_DISSECTION,
    FINE_DISSECTION,
    THOROUGH_DISSECTION
};

struct dissection {
    struct ordered_graph ordered;
    enum dissection_plan plan;
    bool has_given_up, has_cut_chain;
    /* The parts that are still to be split. The last is being worked on. */
    struct task {
        struct part part;
        bool is_connected, may_be_chain;
    } *tasks;
    struct part *leaves; /* that are still to be ordered */
    int32_t task_count, leaf_count;
    int32_t *scratch;
    uint8_t *is_queued;
    struct chain chain;
    struct separator_search search;
    struct pool pool;
};

/* The graph must outlive the dissection. These two are false if out of memory; free it either way.
 */
bool dissection_create(struct dissection *dissection, struct graph graph,
                       enum dissection_plan plan);
/* Does about one pass over the graph, or less. */
bool dissection_advance(struct dissection *dissection, int threads);
/* Accepts one that is zeroed, and leaves it so. */
void dissection_free(struct dissection *dissection);

static inline bool dissection_is_done(const struct dissection *dissection)
{
    return dissection->has_given_up || dissection->task_count + dissection->leaf_count == 0;
}

/* Such as a capacity, which bounds something in every hour. */
static inline bool is_dense_node(const struct graph *graph, int32_t node)
{
    return (int64_t)degree_of(graph, node) * graph->nodes >
           10 * (int64_t)graph->starts[graph->nodes];
}

#endif
