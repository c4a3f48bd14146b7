/* Multicommodity flow: each commodity goes from its depot to its customers over a random network
 * whose arcs all commodities share. Demand may go unserved at a high price. */
#include "generate/generator.h"

#include "support/error.h"
#include "support/memory.h"

enum {
    ARCS_PER_NODE = 4,
    ENTRIES_PER_FLOW = 3,
    UNSERVED_PRICE = 200
};

struct arc {
    int32_t head;
    double cost;
};

/* Rows 0 to arcs - 1 are the arcs' capacities. */
static void add_commodity(struct generator *g, int commodity, int nodes, const struct arc *arcs)
{
    int32_t first = g->builder.model.rows,
            depot = (int32_t)(random_next(&g->random) % (uint64_t)nodes);
    for (int node = 0; node < nodes; node++) {
        double demand = node != depot && draw(g, 0, 1) < 0.2 ? draw(g, 1, 10) : 0;
        int32_t row = add_row(g, node == depot ? -10.0 * nodes : demand, demand, "balance_%d_%d",
                              commodity, node);
        if (demand > 0)
            add_entry(g, row,
                      add_column(g, UNSERVED_PRICE, INFINITY, "unserved_%d_%d", commodity, node),
                      1);
    }
    for (int arc = 0; arc < nodes * ARCS_PER_NODE && !g->failed; arc++) {
        int32_t flow = add_column(g, rounded(arcs[arc].cost * draw(g, 0.9, 1.1)), INFINITY,
                                  "flow_%d_%d", commodity, arc);
        add_entry(g, arc, flow, 1);
        add_entry(g, first + arc / ARCS_PER_NODE, flow, -1);
        add_entry(g, first + arcs[arc].head, flow, 1);
    }
}

void generate_flow(struct generator *g, int64_t nonzeros)
{
    double cells = (double)nonzeros / (ARCS_PER_NODE * ENTRIES_PER_FLOW);
    int commodities = (int)larger(1, round(sqrt(cells) / 2));
    int nodes = (int)larger(3, round(cells / commodities));
    struct pool pool = {0};
    struct arc *arcs = NEW_ARRAY(&pool, struct arc, (int64_t)nodes * ARCS_PER_NODE);
    g->failed = pool.failed && !out_of_memory(g->builder.error);
    for (int arc = 0; !g->failed && arc < nodes * ARCS_PER_NODE; arc++) {
        /* Each node's first arc makes a ring, so that every node can be reached. */
        int hop = arc % ARCS_PER_NODE == 0
                      ? 1
                      : 1 + (int)(random_next(&g->random) % (uint64_t)(nodes - 1));
        arcs[arc].head = (arc / ARCS_PER_NODE + hop) % nodes;
        arcs[arc].cost = draw(g, 1, 10);
        add_row(g, -INFINITY, rounded(commodities * draw(g, 1, 4) + 0.3 * nodes), "capacity_%d",
                arc);
    }
    for (int commodity = 0; !g->failed && commodity < commodities; commodity++)
        add_commodity(g, commodity, nodes, arcs);
    pool_free(&pool);
}
