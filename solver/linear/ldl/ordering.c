#include "linear/ldl/ordering.h"

#include "support/numeric.h"

#include <suitesparse/amd.h>

/* Where another way wins, it leaves about this share of the arithmetic. */
#define IMPROVED_SHARE 0.4
/* AMD cannot be paused, so it gets no graph that would take it more work than this. */
#define MOST_AMD_WORK 1e9

bool ordering_create(struct ordering *self, const struct sparse *by_rows,
                     const struct sparse *by_columns, double factorizations)
{
    *self = (struct ordering){.factorizations = factorizations,
                              .progress.price = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY}};
    self->pattern = pattern_create(&self->pool, by_rows, by_columns, NULL);
    self->order.lines = NEW_ARRAY(&self->pool, int32_t, self->pattern.nodes);
    return !self->pool.failed;
}

void ordering_free(struct ordering *self)
{
    dissection_free(&self->dissection);
    pool_free(&self->pool);
}

/* AMD scans a node's edges whenever a neighbour is eliminated. It sets aside only those nodes whose
 * degree is ten times the root of their number. */
static double work_in_dense_nodes(const struct graph *graph)
{
    double work = 0;
    for (int32_t node = 0; graph->starts && node < graph->nodes; node++) {
        double degree = degree_of(graph, node);
        if (is_dense_node(graph, node) && square(degree) <= 100.0 * graph->nodes)
            work += square(degree);
    }
    return work;
}

double ordering_stage_work(const struct ordering *self)
{
    const struct graph *graph = &self->graph;
    if (self->progress.stage == IS_ORDERED)
        return 0;
    double size = 5.0 * self->pattern.nodes +
                  (graph->starts ? graph->starts[graph->nodes] : (double)self->pattern.terms);
    return self->progress.stage <= DISSECTS_FINELY ? 50 * size
           : self->progress.stage == TRIES_AMD     ? 40 * size + 2 * work_in_dense_nodes(graph)
                                                   : 400 * size + 1e7;
}

struct ldl_price ordering_hope(const struct ordering *self)
{
    struct ldl_price price = self->progress.price;
    if (self->progress.stage != IS_ORDERED && price.flops < INFINITY)
        price.factor_work -= (1 - IMPROVED_SHARE) * work_of_flops(price.flops);
    return price;
}

static bool is_worth_trying(const struct ordering *self)
{
    double work = ordering_stage_work(self);
    return (self->progress.stage != DISSECTS_FINELY || self->progress.is_chain) &&
           (self->progress.stage != TRIES_AMD ||
            (!self->progress.is_chain && work <= MOST_AMD_WORK)) &&
           (self->progress.price.flops == INFINITY ||
            self->factorizations *
                    (self->progress.price.factor_work - ordering_hope(self).factor_work) >
                2 * work);
}

static void end_stage(struct ordering *self, double share_of_work)
{
    self->work += share_of_work * ordering_stage_work(self);
    do
        self->progress.stage++;
    while (self->progress.stage < IS_ORDERED && !is_worth_trying(self));
}

static bool keep_if_cheaper(struct ordering *self, const int32_t *nodes)
{
    struct tree tree;
    bool ok = tree_create(&tree, &self->pattern, &self->graph, nodes);
    if (ok && tree.price.factor_work < self->progress.price.factor_work) {
        self->progress.price = tree.price;
        self->order.count = tree.size;
        for (int32_t k = 0; k < tree.size; k++)
            self->order.lines[k] = line_of_node(&self->pattern, tree.order[k]);
    }
    tree_free(&tree);
    return ok;
}

static bool list_edges(struct ordering *self)
{
    self->graph = pattern_graph(&self->pool, &self->pattern);
    self->work += 10 * (double)self->pattern.terms;
    if (!self->graph.starts)
        self->progress.stage = IS_ORDERED;
    return !self->pool.failed;
}

static bool try_amd(struct ordering *self)
{
    const struct graph *graph = &self->graph;
    int32_t *nodes = NEW_ARRAY(&self->pool, int32_t, graph->nodes);
    bool ok =
        nodes &&
        amd_order(graph->nodes, graph->starts, graph->neighbours, nodes, NULL, NULL) >= AMD_OK &&
        keep_if_cheaper(self, nodes);
    end_stage(self, 1);
    return ok;
}

static bool dissect(struct ordering *self, enum dissection_plan plan, int threads)
{
    struct dissection *dissection = &self->dissection;
    if (!dissection->ordered.order)
        return dissection_create(dissection, self->graph, plan);
    if (!dissection_is_done(dissection))
        return dissection_advance(dissection, threads);
    bool ok = dissection->has_given_up || keep_if_cheaper(self, dissection->ordered.order);
    self->progress.is_chain |= dissection->has_cut_chain;
    end_stage(self, dissection->has_given_up ? 0.1 : 1);
    dissection_free(dissection);
    return ok;
}

bool ordering_advance(struct ordering *self, int threads)
{
    if (!self->graph.starts)
        return list_edges(self);
    switch (self->progress.stage) {
    case DISSECTS_COARSELY:
        return dissect(self, COARSE_DISSECTION, threads);
    case DISSECTS_FINELY:
        return dissect(self, FINE_DISSECTION, threads);
    case TRIES_AMD:
        return try_amd(self);
    case DISSECTS_THOROUGHLY:
        return dissect(self, THOROUGH_DISSECTION, threads);
    default:
        return true;
    }
}

bool is_order_of(struct line_order order, const struct sparse *by_rows, uint8_t *seen)
{
    int32_t rows = 0;
    for (int32_t k = 0; k < order.count; k++) {
        int32_t line = order.lines[k];
        if (line < -by_rows->width || line >= by_rows->lines || seen[by_rows->width + line])
            return false;
        seen[by_rows->width + line] = true;
        rows += line >= 0;
    }
    return rows == by_rows->lines;
}
