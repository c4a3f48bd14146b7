#include "linear/dissection/window.h"

#include "support/numeric.h"

enum {
    UNUSED = -1,
    SOURCE = -2
};

/* Paths through a window that share no node. A search for one more enters a node, at state 2k, and
 * then leaves it, at state 2k + 1. If the node is on a path already, the search follows that path
 * backwards instead, and so reroutes it. */
struct flow {
    const struct ordered_graph *graph;
    struct part window;
    const int32_t *levels;
    int32_t *previous; /* the node before each on its path, or UNUSED or SOURCE */
    /* By state: 0, or from 1 the layer in which a search has seen it. */
    int32_t *layers, layer;
    int32_t seen; /* states in the present layer */
    struct visit {
        int32_t state, edge; /* the edge is the next to try */
    } *path;
    bool only_deepens;
};

/* The next state that can be reached from a visit, or -1. */
static int32_t next_state(const struct flow *flow, struct visit *visit)
{
    const struct graph *graph = &flow->graph->graph;
    int32_t k = visit->state / 2, previous = flow->previous[k];
    if (visit->state % 2 == 0) {
        int32_t exit = 2 * (previous == UNUSED ? k : previous) + 1;
        return previous == SOURCE || flow->layers[exit] ? -1 : exit;
    }
    int32_t node = flow->graph->order[flow->window.begin + k];
    while (visit->edge < degree_of(graph, node)) {
        uint32_t other = number_in(flow->graph, flow->window,
                                   graph->neighbours[graph->starts[node] + visit->edge++]);
        if (other < (uint32_t)size_of_part(flow->window) && !flow->layers[2 * (size_t)other] &&
            (!flow->only_deepens || flow->levels[other] > flow->levels[k]))
            return 2 * (int32_t)other;
    }
    return previous == UNUSED || flow->layers[visit->state - 1] ? -1 : visit->state - 1;
}

static void reroute(const struct flow *flow, int32_t depth)
{
    flow->previous[flow->path[0].state / 2] = SOURCE;
    for (int32_t step = 2; step < depth; step += 2) {
        int32_t from = flow->path[step - 1].state / 2, to = flow->path[step].state / 2;
        flow->previous[to] = from == to ? UNUSED : from;
    }
}

/* Returns the length of its path to the last level, or 0 if there is none. */
static int32_t search_from(struct flow *flow, int32_t state)
{
    int32_t last_level = flow->levels[size_of_part(flow->window) - 1], depth = 0;
    for (state = flow->layers[state] ? -1 : state; state >= 0 || --depth > 0;
         state = next_state(flow, &flow->path[depth - 1])) {
        if (state < 0)
            continue;
        flow->layers[state] = flow->layer;
        flow->seen++;
        flow->path[depth++] = (struct visit){state, 0};
        if (state % 2 == 1 && flow->levels[state / 2] == last_level)
            return depth;
    }
    return 0;
}

/* The searches of a round share what they have seen, so a round is one pass over the window. */
static bool add_paths(struct flow *flow)
{
    bool has_added = false;
    memset(flow->layers, 0, 2 * (size_t)size_of_part(flow->window) * sizeof *flow->layers);
    for (int32_t k = 0; flow->levels[k] == flow->levels[0]; k++) {
        int32_t depth = search_from(flow, 2 * k);
        if (depth > 0)
            reroute(flow, depth);
        has_added |= depth > 0;
    }
    return has_added;
}

/* Once no path can be added, the nodes that the searches have entered and not left are a cut. That
 * stays so as more searches begin from any state, until one gets to the last level. */
static void add_layers(struct flow *flow, int64_t least_piece)
{
    for (int32_t state = 0;; state++) {
        if (state == 0 || flow->seen >= 2 * least_piece) {
            flow->layer++;
            flow->seen = 0;
        }
        if (search_from(flow, state) > 0)
            return;
    }
}

int32_t cut_window(const struct ordered_graph *graph, struct part window, const int32_t *levels,
                   int32_t least_piece, int32_t *places)
{
    struct pool pool = {0};
    int64_t size = size_of_part(window);
    struct flow flow = {graph, window, levels, .layer = 1, .only_deepens = true};
    flow.previous = NEW_ARRAY(&pool, int32_t, size);
    flow.layers = NEW_ARRAY(&pool, int32_t, 2 * size);
    flow.path = NEW_ARRAY(&pool, struct visit, 2 * size);
    if (!pool.failed) {
        memset(flow.previous, UNUSED, (size_t)size * sizeof *flow.previous);
        while (add_paths(&flow))
            continue;
        for (flow.only_deepens = false; add_paths(&flow);)
            continue;
        add_layers(&flow, least_piece);
    }
    for (int64_t k = 0; !pool.failed && k < size; k++) {
        int32_t entered = flow.layers[2 * k] ? flow.layers[2 * k] : flow.layer;
        int32_t left = flow.layers[2 * k + 1] ? flow.layers[2 * k + 1] : flow.layer;
        places[k] = 2 * (entered - 1) + (left > entered);
    }
    pool_free(&pool);
    return flow.layer - 1;
}
