#include "linear/ldl/ldl.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <suitesparse/amd.h>

static const struct ldl_price UNAFFORDABLE = {INFINITY, INFINITY, INFINITY, INFINITY, INFINITY};

static void append_lines(struct sparse *to, int32_t first_line, const struct sparse *from, int32_t count,
                         int32_t shift)
{
    int64_t offset = to->starts[first_line], entries = from->starts[count];
    for (int32_t line = 1; line <= count; line++)
        to->starts[first_line + line] = offset + from->starts[line];
    for (int64_t k = 0; k < entries; k++)
        to->indices[offset + k] = from->indices[k] + shift;
    copy_vector(to->values + offset, from->values, entries);
}

bool ldl_create(struct ldl *self, const struct sparse *by_rows, const struct sparse *by_columns)
{
    int32_t m = by_rows->lines, n = by_rows->width;
    *self = (struct ldl){by_rows, by_columns, .tree.price = UNAFFORDABLE};
    self->matrix = sparse_create(&self->scratch, n + m, n + m, 2 * by_rows->starts[m]);
    if (self->scratch.failed)
        return false;
    append_lines(&self->matrix, 0, by_columns, n, n);
    append_lines(&self->matrix, n, by_rows, m, 0);
    return true;
}

void ldl_free(struct ldl *self)
{
    dissection_end(&self->dissection);
    tree_free(&self->tree);
    factor_free(&self->factor);
    pool_free(&self->pool);
    pool_free(&self->scratch);
}

static bool keep_if_cheaper(struct ldl *self, const int32_t *order)
{
    struct tree tree;
    bool ok = tree_create(&tree, &self->matrix, order);
    bool is_cheaper = ok && tree.price.factor_work < self->tree.price.factor_work;
    tree_free(is_cheaper ? &self->tree : &tree);
    self->tree = is_cheaper ? tree : self->tree;
    return ok;
}

/* Puts the short columns before an order of the graph. */
static bool try_graph_order(struct ldl *self, const int32_t *graph_order)
{
    const struct graph *graph = &self->graph;
    struct pool pool = {0};
    int32_t m = self->by_rows->lines, n = self->by_rows->width, count = 0;
    int32_t *order = NEW_ARRAY(&pool, int32_t, n + m);
    for (int32_t j = 0; order && j < n; j++)
        if (is_short_column(self->by_columns, j))
            order[count++] = j;
    for (int32_t k = 0; order && k < graph->nodes; k++)
        order[count++] = graph_order[k] < m ? n + graph_order[k] : graph->long_columns[graph_order[k] - m];
    bool ok = order && keep_if_cheaper(self, order);
    pool_free(&pool);
    return ok;
}

bool ldl_order(struct ldl *self)
{
    const struct graph *graph = &self->graph;
    self->graph = graph_create(&self->scratch, self->by_rows, self->by_columns);
    if (graph->is_too_large)
        return true;
    int32_t *order = NEW_ARRAY(&self->scratch, int32_t, graph->nodes);
    return order && amd_order(graph->nodes, graph->starts, graph->neighbours, order, NULL, NULL) >= AMD_OK &&
           try_graph_order(self, order);
}

bool ldl_use_order(struct ldl *self, const int32_t *order)
{
    struct pool pool = {0};
    int32_t size = self->matrix.lines, distinct = 0;
    uint8_t *seen = NEW_ARRAY(&pool, uint8_t, size);
    for (int32_t k = 0; seen && k < size && (uint32_t)order[k] < (uint32_t)size; k++) {
        distinct += !seen[order[k]];
        seen[order[k]] = true;
    }
    bool ok = seen && (distinct < size || keep_if_cheaper(self, order));
    pool_free(&pool);
    return ok;
}

static double size_of_graph(const struct graph *graph)
{
    return graph->starts ? graph->starts[graph->nodes] + 5.0 * graph->nodes : 0;
}

double ldl_ordering_work(const struct ldl *self)
{
    return 40 * size_of_graph(&self->graph) + 30 * (double)self->matrix.starts[self->matrix.lines];
}

double ldl_dissection_work(const struct ldl *self)
{
    return self->graph.starts ? 400 * size_of_graph(&self->graph) + 1e7 : INFINITY;
}

/* If the child fails, AMD's order stays. */
bool ldl_dissect(struct ldl *self, bool *done)
{
    struct dissection *dissection = &self->dissection;
    bool has_begun = dissection->order || dissection_begin(dissection, &self->graph);
    enum dissection_progress progress = has_begun ? dissection_wait(dissection) : DISSECTION_FAILED;
    bool ok = progress != DISSECTION_DONE || try_graph_order(self, dissection->order);
    *done = progress != DISSECTION_WORKING;
    if (*done)
        dissection_end(dissection);
    return ok;
}

bool ldl_lay_out(struct ldl *self, const struct kernels *kernels)
{
    self->permuted = NEW_ARRAY(&self->pool, double, self->tree.size);
    bool ok = self->permuted && factor_create(&self->factor, &self->tree, &self->matrix, kernels);
    pool_free(&self->scratch);
    return ok;
}

/* The terms of a row's pivot are those of its short columns. `permuted` holds their 1 / H. */
void ldl_set_diagonal(struct ldl *self, const double *diagonal, double least_share, int threads)
{
    const struct sparse *rows = self->by_rows;
    const int32_t *positions = self->tree.positions;
    struct factor *factor = &self->factor;
    int32_t n = rows->width;
    PARALLEL_FOR(threads, n)
    for (int32_t j = 0; j < n; j++) {
        factor->diagonal[positions[j]] = -diagonal[j];
        factor->least_pivots[positions[j]] = -0.5 * diagonal[j];
        self->permuted[j] = is_short_column(self->by_columns, j) ? 1 / diagonal[j] : 0;
    }
    PARALLEL_FOR(threads, rows->starts[rows->lines])
    for (int32_t i = 0; i < rows->lines; i++) {
        double terms = 0;
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
            terms += square(rows->values[k]) * self->permuted[rows->indices[k]];
        factor->diagonal[positions[n + i]] = diagonal[n + i] + least_share * terms;
        factor->least_pivots[positions[n + i]] = 0.1 * factor->diagonal[positions[n + i]];
    }
}

void ldl_solve(const struct ldl *self, const double *right, double *solution, int threads)
{
    const struct tree *tree = &self->tree;
    PARALLEL_FOR(threads, tree->size)
    for (int32_t k = 0; k < tree->size; k++)
        self->permuted[k] = right[tree->order[k]];
    factor_solve(&self->factor, self->permuted);
    PARALLEL_FOR(threads, tree->size)
    for (int32_t node = 0; node < tree->size; node++)
        solution[node] = self->permuted[tree->positions[node]];
}
