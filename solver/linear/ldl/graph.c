#include "linear/ldl/graph.h"

#include "support/numeric.h"

/* Lists the neighbours of a row, and returns their number. */
static int32_t neighbours_of_row(const struct sparse *by_rows,
                                 const struct sparse *by_columns, int32_t i, const int32_t *column_nodes,
                                 int32_t *marks, int32_t *out)
{
    int32_t count = 0;
    marks[i] = i;
    for (int64_t k = by_rows->starts[i]; k < by_rows->starts[i + 1]; k++) {
        int32_t j = by_rows->indices[k];
        if (!is_short_column(by_columns, j)) {
            out[count++] = column_nodes[j];
            continue;
        }
        for (int64_t at = by_columns->starts[j], end = by_columns->starts[j + 1]; at < end; at++) {
            int32_t other = out[count] = by_columns->indices[at];
            count += marks[other] != i;
            marks[other] = i;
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

struct graph graph_create(struct pool *pool, const struct sparse *by_rows,
                          const struct sparse *by_columns)
{
    int32_t m = by_rows->lines, n = by_rows->width;
    struct graph graph = {.nodes = m};
    int64_t most = 0;
    for (int32_t j = 0; j < n; j++) {
        int64_t length = line_length(by_columns, j);
        graph.nodes += !is_short_column(by_columns, j);
        most += length * (is_short_column(by_columns, j) ? length - 1 : 2);
    }
    /* AMD needs room for more than that. */
    graph.is_too_large = most + 8 * (int64_t)graph.nodes > INT32_MAX / 2;
    if (graph.is_too_large)
        return graph;
    struct pool scratch = {0};
    int32_t *unsorted = NEW_ARRAY(&scratch, int32_t, most + 1), *column_nodes = NEW_ARRAY(&scratch, int32_t, n);
    int32_t *marks = NEW_ARRAY(&scratch, int32_t, graph.nodes), end = 0;
    graph.starts = NEW_ARRAY(pool, int32_t, (int64_t)graph.nodes + 1);
    graph.long_columns = NEW_ARRAY(pool, int32_t, graph.nodes - m);
    pool->failed |= scratch.failed;
    for (int32_t j = 0, node = m; !pool->failed && j < n; j++)
        if (!is_short_column(by_columns, j))
            graph.long_columns[(column_nodes[j] = node++) - m] = j;
    if (!pool->failed)
        memset(marks, -1, (size_t)m * sizeof *marks);
    for (int32_t node = 0; !pool->failed && node < graph.nodes; node++) {
        if (node < m) {
            end += neighbours_of_row(by_rows, by_columns, node, column_nodes, marks, unsorted + end);
        } else {
            int32_t j = graph.long_columns[node - m];
            for (int64_t k = by_columns->starts[j]; k < by_columns->starts[j + 1]; k++)
                unsorted[end++] = by_columns->indices[k];
        }
        graph.starts[node + 1] = end;
    }
    graph.neighbours = NEW_ARRAY(pool, int32_t, end);
    if (!pool->failed)
        sort_neighbours(&graph, unsorted, marks);
    pool_free(&scratch);
    return graph;
}
