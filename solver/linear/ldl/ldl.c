#include "linear/ldl/ldl.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <suitesparse/amd.h>

static const struct ldl_price UNAFFORDABLE = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};

bool ldl_create(struct ldl *self, const struct sparse *by_rows, const struct sparse *by_columns)
{
    *self = (struct ldl){.tree.price = UNAFFORDABLE};
    self->graph = graph_create(&self->pool, &self->edges, by_rows, by_columns);
    return !self->pool.failed && !self->edges.failed;
}

void ldl_free(struct ldl *self)
{
    dissection_free(&self->dissection);
    tree_free(&self->tree);
    factor_free(&self->factor);
    pool_free(&self->pool);
    pool_free(&self->edges);
}

static bool keep_if_cheaper(struct ldl *self, const int32_t *order)
{
    struct tree tree;
    bool ok = tree_create(&tree, &self->graph, order);
    bool is_cheaper = ok && tree.price.factor_work < self->tree.price.factor_work;
    tree_free(is_cheaper ? &self->tree : &tree);
    self->tree = is_cheaper ? tree : self->tree;
    return ok;
}

bool ldl_order(struct ldl *self)
{
    const struct graph *graph = &self->graph;
    if (!graph->starts)
        return true;
    int32_t *order = NEW_ARRAY(&self->edges, int32_t, graph->nodes);
    return order &&
           amd_order(graph->nodes, graph->starts, graph->neighbours, order, NULL, NULL) >= AMD_OK &&
           keep_if_cheaper(self, order);
}

bool ldl_use_order(struct ldl *self, const int32_t *order)
{
    struct pool pool = {0};
    int32_t size = self->graph.nodes, distinct = 0;
    uint8_t *seen = NEW_ARRAY(&pool, uint8_t, size);
    for (int32_t k = 0; seen && k < size && (uint32_t)order[k] < (uint32_t)size; k++) {
        distinct += !seen[order[k]];
        seen[order[k]] = true;
    }
    bool ok = seen && (distinct < size || !self->graph.starts || keep_if_cheaper(self, order));
    pool_free(&pool);
    return ok;
}

static double size_of_graph(const struct graph *graph)
{
    return graph->starts ? graph->starts[graph->nodes] + 5.0 * graph->nodes : 0;
}

double ldl_ordering_work(const struct ldl *self)
{
    return 40 * size_of_graph(&self->graph) + 20 * (double)self->graph.terms;
}

double ldl_dissection_work(const struct ldl *self)
{
    return self->graph.starts ? 400 * size_of_graph(&self->graph) + 1e7 : INFINITY;
}

bool ldl_dissect(struct ldl *self, bool *done)
{
    struct dissection *dissection = &self->dissection;
    const struct graph *graph = &self->graph;
    *done = dissection->order && dissection_is_done(dissection);
    if (!*done)
        return dissection->order
                   ? dissection_advance(dissection)
                   : dissection_create(dissection, graph->nodes, graph->starts, graph->neighbours);
    bool ok = keep_if_cheaper(self, dissection->order);
    dissection_free(dissection);
    return ok;
}

bool ldl_lay_out(struct ldl *self, const struct kernels *kernels)
{
    self->permuted = NEW_ARRAY(&self->pool, double, self->graph.nodes);
    self->weighted = NEW_ARRAY(&self->pool, double, self->graph.by_rows->width);
    bool ok =
        !self->pool.failed && factor_create(&self->factor, &self->tree, &self->graph, kernels);
    pool_free(&self->edges);
    return ok;
}

void ldl_set_diagonal(struct ldl *self, const double *diagonal, double least_share, int threads)
{
    const struct graph *graph = &self->graph;
    struct factor *factor = &self->factor;
    int32_t m = graph->by_rows->lines, n = graph->by_rows->width;
    factor->rounding = least_share;
    PARALLEL_FOR(threads, n)
    for (int32_t j = 0; j < n; j++)
        factor->weights[j] = graph->column_nodes[j] < 0 ? 1 / diagonal[j] : 1;
    PARALLEL_FOR(threads, graph->nodes)
    for (int32_t k = 0; k < graph->nodes; k++) {
        int32_t node = self->tree.order[k];
        factor->diagonal[k] =
            node < m ? diagonal[n + node] : -diagonal[graph->long_columns[node - m]];
    }
}

/* A short column has u = (A'v - f) / H, which moves A f / H to the right side of its rows. */
void ldl_solve(const struct ldl *self, const double *right, double *solution, int threads)
{
    const struct graph *graph = &self->graph;
    const int32_t *positions = self->tree.positions, *nodes = graph->column_nodes;
    const double *weights = self->factor.weights;
    int32_t m = graph->by_rows->lines, n = graph->by_rows->width;
    PARALLEL_FOR(threads, n)
    for (int32_t j = 0; j < n; j++) {
        self->weighted[j] = nodes[j] < 0 ? weights[j] * right[j] : 0;
        if (nodes[j] >= 0)
            self->permuted[positions[nodes[j]]] = right[j];
    }
    PARALLEL_FOR(threads, graph->by_rows->starts[m])
    for (int32_t i = 0; i < m; i++)
        self->permuted[positions[i]] =
            right[n + i] + line_product(graph->by_rows, i, self->weighted);
    factor_solve(&self->factor, self->permuted);
    PARALLEL_FOR(threads, m)
    for (int32_t i = 0; i < m; i++)
        solution[n + i] = self->permuted[positions[i]];
    PARALLEL_FOR(threads, graph->by_rows->starts[m])
    for (int32_t j = 0; j < n; j++)
        solution[j] =
            nodes[j] < 0
                ? weights[j] * (line_product(graph->by_columns, j, solution + n) - right[j])
                : self->permuted[positions[nodes[j]]];
}
