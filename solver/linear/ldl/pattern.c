#include "linear/ldl/pattern.h"

#include "support/numeric.h"
#include "support/parallel.h"

/* A column that is eliminated first joins all its rows. That would tie a model's time steps
 * together if the column were a capacity. Short columns have at most the first number of entries,
 * and their products are at most the second for each entry of A, beyond the third. */
enum {
    LONGEST_SHORT = 60,
    TERMS_PER_ENTRY = 6,
    FREE_TERMS = 1000000
};

static int64_t longest_short(const struct pattern *self)
{
    int64_t terms[LONGEST_SHORT + 1] = {0}, length = 0;
    int64_t allowed = FREE_TERMS + TERMS_PER_ENTRY * entries_of(self->by_rows);
    for (int32_t j = 0; j < self->by_rows->width; j++) {
        int64_t own = length_of(self->by_columns, j);
        if (own <= LONGEST_SHORT)
            terms[own] += own * (own + 1) / 2;
    }
    while (length < LONGEST_SHORT && terms[length + 1] <= allowed)
        allowed -= terms[++length];
    return length;
}

struct pattern pattern_create(struct pool *pool, const struct sparse *by_rows,
                              const struct sparse *by_columns, const struct line_order *order)
{
    int32_t m = by_rows->lines, n = by_rows->width;
    struct pattern self = {by_rows, by_columns, m, NEW_ARRAY(pool, int32_t, n),
                           .shortest_long = INT64_MAX};
    if (pool->failed)
        return self;
    int64_t longest = order ? INT64_MAX : longest_short(&self);
    for (int32_t k = 0; order && k < order->count; k++)
        if (order->lines[k] < 0)
            self.column_nodes[~order->lines[k]] = true;
    for (int32_t j = 0; j < n; j++) {
        int64_t length = length_of(by_columns, j);
        bool is_long = self.column_nodes[j] || length > longest;
        self.column_nodes[j] = is_long ? self.nodes++ : -1;
        self.shortest_long = is_long ? fewer(self.shortest_long, length) : self.shortest_long;
        self.terms += is_long ? length : length * (length + 1) / 2;
    }
    self.long_columns = NEW_ARRAY(pool, int32_t, self.nodes - m);
    for (int32_t j = 0; !pool->failed && self.nodes > m && j < n; j++)
        if (self.column_nodes[j] >= 0)
            self.long_columns[self.column_nodes[j] - m] = j;
    return self;
}

/* Returns their number. `out` has room for one more, and `marks` holds 1 + the last row that each
 * has been listed for. */
static int32_t list_neighbours(const struct pattern *self, int32_t node, int32_t *marks,
                               int32_t *out)
{
    const struct sparse *rows = self->by_rows, *columns = self->by_columns;
    int32_t count = 0;
    if (node >= rows->lines) {
        int32_t j = self->long_columns[node - rows->lines];
        memcpy(out, columns->indices + columns->starts[j],
               (size_t)length_of(columns, j) * sizeof *out);
        return (int32_t)length_of(columns, j);
    }
    marks[node] = node + 1;
    for (int64_t k = rows->starts[node]; k < rows->starts[node + 1]; k++) {
        int32_t j = rows->indices[k];
        if (self->column_nodes[j] >= 0) {
            out[count++] = self->column_nodes[j];
            continue;
        }
        for (int64_t at = columns->starts[j], end = columns->starts[j + 1]; at < end; at++) {
            int32_t other = out[count] = columns->indices[at];
            count += marks[other] != node + 1;
            marks[other] = node + 1;
        }
    }
    return count;
}

struct graph pattern_graph(struct pool *pool, const struct pattern *self)
{
    struct graph graph = {.nodes = self->nodes};
    /* AMD needs room for more than the edges. */
    if (2 * self->terms + 8 * (int64_t)self->nodes > INT32_MAX / 2)
        return graph;
    struct pool scratch = {0};
    int32_t *marks = NEW_ARRAY(&scratch, int32_t, self->nodes);
    graph.starts = NEW_ARRAY(pool, int32_t, (int64_t)self->nodes + 1);
    graph.neighbours = NEW_ARRAY(pool, int32_t, 2 * self->terms + 1);
    pool->failed |= scratch.failed;
    for (int32_t node = 0; !pool->failed && node < self->nodes; node++)
        graph.starts[node + 1] =
            graph.starts[node] +
            list_neighbours(self, node, marks, graph.neighbours + graph.starts[node]);
    pool_free(&scratch);
    return graph;
}

/* The node that each column's rows are joined to. */
static void find_centres(const struct pattern *self, const int32_t *order, int32_t *centres)
{
    const struct sparse *rows = self->by_rows;
    memcpy(centres, self->column_nodes, (size_t)rows->width * sizeof *centres);
    for (int32_t k = 0; k < self->nodes; k++) {
        int32_t i = order[k];
        if (i >= rows->lines)
            continue;
        for (int64_t at = rows->starts[i]; at < rows->starts[i + 1]; at++) {
            int32_t *centre = &centres[rows->indices[at]];
            *centre = *centre < 0 ? i : *centre;
        }
    }
}

/* Counts each node's edges in `cursors`, or if there is a list, writes them there. */
static inline void visit_stars(const struct sparse *rows, const int32_t *centres, int32_t *cursors,
                               int32_t *neighbours)
{
    for (int32_t i = 0; i < rows->lines; i++) {
        for (int64_t at = rows->starts[i], end = rows->starts[i + 1]; at < end; at++) {
            int32_t centre = centres[rows->indices[at]];
            if (centre == i)
                continue;
            if (neighbours) {
                neighbours[cursors[i]] = centre;
                neighbours[cursors[centre]] = i;
            }
            cursors[i]++;
            cursors[centre]++;
        }
    }
}

struct graph pattern_stars(struct pool *pool, const struct pattern *self, const int32_t *order)
{
    struct pool scratch = {0};
    struct graph graph = {self->nodes,
                          .starts = NEW_ARRAY(pool, int32_t, (int64_t)self->nodes + 2)};
    int32_t *centres = NEW_ARRAY(&scratch, int32_t, self->by_rows->width);
    pool->failed |= scratch.failed;
    if (!pool->failed) {
        find_centres(self, order, centres);
        visit_stars(self->by_rows, centres, graph.starts + 2, NULL);
        for (int32_t node = 0; node < self->nodes; node++)
            graph.starts[node + 2] += graph.starts[node + 1];
        graph.neighbours = NEW_ARRAY(pool, int32_t, graph.starts[self->nodes + 1]);
    }
    if (!pool->failed)
        visit_stars(self->by_rows, centres, graph.starts + 1, graph.neighbours);
    pool_free(&scratch);
    return graph;
}
