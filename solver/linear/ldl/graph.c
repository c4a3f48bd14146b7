#include "linear/ldl/graph.h"

#include "support/numeric.h"

/* A column that is eliminated first joins all its rows. That would tie a model's time steps
 * together if the column were a capacity. Short columns have at most the first number of entries,
 * and their products are at most the second for each entry of A, beyond the third. */
enum {
    LONGEST_SHORT = 60,
    TERMS_PER_ENTRY = 6,
    FREE_TERMS = 1000000
};

static int64_t length_of(const struct sparse *matrix, int32_t line)
{
    return matrix->starts[line + 1] - matrix->starts[line];
}

static int64_t longest_short(const struct graph *graph)
{
    int64_t terms[LONGEST_SHORT + 1] = {0}, length = 0;
    int64_t allowed = FREE_TERMS + TERMS_PER_ENTRY * graph->by_rows->starts[graph->by_rows->lines];
    for (int32_t j = 0; j < graph->by_rows->width; j++) {
        int64_t own = length_of(graph->by_columns, j);
        if (own <= LONGEST_SHORT)
            terms[own] += own * (own + 1) / 2;
    }
    while (length < LONGEST_SHORT && terms[length + 1] <= allowed)
        allowed -= terms[++length];
    return length;
}

static void number_nodes(struct graph *graph, struct pool *pool)
{
    int32_t m = graph->by_rows->lines, n = graph->by_rows->width;
    int64_t longest = longest_short(graph);
    graph->column_nodes = NEW_ARRAY(pool, int32_t, n);
    for (int32_t j = 0; graph->column_nodes && j < n; j++) {
        int64_t length = length_of(graph->by_columns, j);
        graph->column_nodes[j] = length > longest ? graph->nodes++ : -1;
        graph->terms += length > longest ? length : length * (length + 1) / 2;
    }
    graph->long_columns = NEW_ARRAY(pool, int32_t, graph->nodes - m);
    for (int32_t j = 0; !pool->failed && j < n; j++)
        if (graph->column_nodes[j] >= 0)
            graph->long_columns[graph->column_nodes[j] - m] = j;
}

/* Returns their number. `marks` holds the last row that each has been listed for. */
static int32_t list_neighbours(const struct graph *graph, int32_t node, int32_t *marks,
                               int32_t *out)
{
    const struct sparse *rows = graph->by_rows, *columns = graph->by_columns;
    int32_t count = 0;
    if (node >= rows->lines) {
        int32_t j = graph->long_columns[node - rows->lines];
        memcpy(out, columns->indices + columns->starts[j],
               (size_t)length_of(columns, j) * sizeof *out);
        return (int32_t)length_of(columns, j);
    }
    marks[node] = node;
    for (int64_t k = rows->starts[node]; k < rows->starts[node + 1]; k++) {
        int32_t j = rows->indices[k];
        if (graph->column_nodes[j] >= 0) {
            out[count++] = graph->column_nodes[j];
            continue;
        }
        for (int64_t at = columns->starts[j], end = columns->starts[j + 1]; at < end; at++) {
            int32_t other = out[count] = columns->indices[at];
            count += marks[other] != node;
            marks[other] = node;
        }
    }
    return count;
}

/* AMD is quicker with sorted lists, and a symmetric graph is sorted by transposing it. */
static void sort_neighbours(struct graph *graph, const int32_t *unsorted, int32_t *cursors)
{
    memcpy(cursors, graph->starts, (size_t)graph->nodes * sizeof *cursors);
    for (int32_t node = 0; node < graph->nodes; node++)
        for (int32_t k = graph->starts[node]; k < graph->starts[node + 1]; k++)
            graph->neighbours[cursors[unsorted[k]]++] = node;
}

struct graph graph_create(struct pool *pool, struct pool *for_edges, const struct sparse *by_rows,
                          const struct sparse *by_columns)
{
    struct graph graph = {by_rows, by_columns, .nodes = by_rows->lines};
    number_nodes(&graph, pool);
    /* AMD needs room for more than the edges. */
    if (pool->failed || 2 * graph.terms + 8 * (int64_t)graph.nodes > INT32_MAX / 2)
        return graph;
    struct pool scratch = {0};
    int32_t *unsorted = NEW_ARRAY(&scratch, int32_t, 2 * graph.terms + 1);
    int32_t *marks = NEW_ARRAY(&scratch, int32_t, graph.nodes);
    graph.starts = NEW_ARRAY(for_edges, int32_t, (int64_t)graph.nodes + 1);
    for_edges->failed |= scratch.failed;
    if (!for_edges->failed) {
        memset(marks, -1, (size_t)graph.nodes * sizeof *marks);
        for (int32_t node = 0; node < graph.nodes; node++)
            graph.starts[node + 1] =
                graph.starts[node] +
                list_neighbours(&graph, node, marks, unsorted + graph.starts[node]);
        graph.neighbours = NEW_ARRAY(for_edges, int32_t, graph.starts[graph.nodes]);
    }
    if (!for_edges->failed)
        sort_neighbours(&graph, unsorted, marks);
    pool_free(&scratch);
    return graph;
}
