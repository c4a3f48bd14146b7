#include "linear/dissection/dissection.h"

#include "support/numeric.h"

#include <stdlib.h>
#include <suitesparse/camd.h>

/* Nodes with this many times the mean degree are ordered last. */
#define DENSE_DEGREE 10.0
enum {
    LEAF_NODES = 500,
    WORK_PER_PIECE = 4000000
};

static int32_t degree_of(const struct dissection *self, int32_t node)
{
    return self->starts[node + 1] - self->starts[node];
}

static void push(struct dissection *self, int32_t begin, int32_t end)
{
    if (end - begin > 1)
        self->parts[self->part_count++] = (struct part){begin, end};
}

static void set_order(struct dissection *self, struct part part, const int32_t *nodes)
{
    for (int32_t k = part.begin; k < part.end; k++)
        self->positions[self->order[k] = nodes[k - part.begin]] = k;
}

bool dissection_create(struct dissection *self, int32_t nodes, const int32_t *starts,
                       const int32_t *neighbours)
{
    *self = (struct dissection){nodes, starts, .neighbours = neighbours};
    struct pool *pool = &self->pool;
    self->order = NEW_ARRAY(pool, int32_t, nodes);
    self->positions = NEW_ARRAY(pool, int32_t, nodes);
    self->parts = NEW_ARRAY(pool, struct part, nodes / 2 + 1);
    self->scratch = NEW_ARRAY(pool, int32_t, nodes);
    self->marks = NEW_ARRAY(pool, int32_t, nodes);
    self->search = separator_search_create(pool, nodes);
    if (pool->failed)
        return false;
    int32_t sparse = 0, dense = nodes;
    for (int32_t node = 0; node < nodes; node++) {
        bool is_dense = degree_of(self, node) > DENSE_DEGREE * starts[nodes] / nodes;
        self->scratch[is_dense ? --dense : sparse++] = node;
    }
    set_order(self, (struct part){0, nodes}, self->scratch);
    push(self, 0, sparse);
    return true;
}

void dissection_free(struct dissection *self)
{
    separator_end(&self->search);
    pool_free(&self->pool);
    *self = (struct dissection){0};
}

/* A node's number within a part, which is no less than the part's size if it is outside. */
static uint32_t number_in(const struct dissection *self, struct part part, int32_t node)
{
    return (uint32_t)(self->positions[node] - part.begin);
}

static int32_t edges_from(const struct dissection *self, struct part part)
{
    int32_t edges = 0;
    for (int32_t k = part.begin; k < part.end; k++)
        edges += degree_of(self, self->order[k]);
    return edges;
}

/* Puts a part's connected components one after the other, each in breadth-first order, so that
 * neighbours are near each other in memory. Returns the end of a component that is nearest to the
 * part's middle, which is the part's own end if it is connected. */
static int32_t gather_components(struct dissection *self, struct part part)
{
    int32_t size = part.end - part.begin, *queue = self->scratch, count = 0, cut = size;
    int32_t *is_queued = self->marks;
    for (int32_t seed = 0, next = 0; seed < size; seed++) {
        if (is_queued[seed])
            continue;
        cut = abs(count - size / 2) < abs(cut - size / 2) && count > 0 ? count : cut;
        is_queued[seed] = true;
        for (queue[count++] = self->order[part.begin + seed]; next < count; next++) {
            for (int32_t at = self->starts[queue[next]]; at < self->starts[queue[next] + 1]; at++) {
                uint32_t other = number_in(self, part, self->neighbours[at]);
                if (other < (uint32_t)size && !is_queued[other]) {
                    is_queued[other] = true;
                    queue[count++] = self->neighbours[at];
                }
            }
        }
    }
    memset(is_queued, 0, (size_t)size * sizeof *is_queued);
    set_order(self, part, queue);
    return part.begin + cut;
}

static struct level *graph_of(const struct dissection *self, struct part part, int32_t most_edges)
{
    int32_t size = part.end - part.begin, edges = 0;
    struct level *graph = level_create(size, most_edges, false);
    for (int32_t k = 0; graph && k < size; k++) {
        int32_t node = self->order[part.begin + k];
        for (int32_t at = self->starts[node], end = self->starts[node + 1]; at < end; at++) {
            uint32_t other = number_in(self, part, self->neighbours[at]);
            graph->neighbours[edges] = (int32_t)other;
            edges += other < (uint32_t)size;
        }
        graph->starts[k + 1] = edges;
        graph->total_weight += graph->weights[k] = 1;
    }
    return graph;
}

/* The graph of a leaf with its halo, which is its neighbours in the separators. Those follow its
 * own nodes, and `nodes` lists both. CAMD makes the edges symmetric itself. Returns their number.
 */
static int32_t list_with_halo(struct dissection *self, struct part part, int32_t *nodes,
                              int32_t *starts, int32_t *neighbours)
{
    int32_t size = part.end - part.begin, count = size, edges = 0;
    for (int32_t k = 0; k < size; k++)
        self->marks[nodes[k] = self->order[part.begin + k]] = k + 1;
    for (int32_t k = 0; k < size; k++) {
        for (int32_t at = self->starts[nodes[k]]; at < self->starts[nodes[k] + 1]; at++) {
            int32_t other = self->neighbours[at];
            if (self->marks[other] == 0) {
                nodes[count] = other;
                self->marks[other] = ++count;
            }
            neighbours[edges++] = self->marks[other] - 1;
        }
        starts[k + 1] = edges;
    }
    for (int32_t k = 0; k < count; k++) {
        self->marks[nodes[k]] = 0;
        starts[k + 1] = k < size ? starts[k + 1] : edges;
    }
    return count;
}

static bool order_leaf(struct dissection *self, struct part part, int32_t edges)
{
    struct pool pool = {0};
    int32_t size = part.end - part.begin;
    int64_t most = fewer(self->nodes, (int64_t)size + edges);
    int32_t *nodes = self->scratch, *starts = NEW_ARRAY(&pool, int32_t, most + 1);
    int32_t *neighbours = NEW_ARRAY(&pool, int32_t, edges);
    int32_t *is_in_halo = NEW_ARRAY(&pool, int32_t, most), *order = NEW_ARRAY(&pool, int32_t, most);
    int32_t count = pool.failed ? 0 : list_with_halo(self, part, nodes, starts, neighbours);
    for (int32_t k = size; k < count; k++)
        is_in_halo[k] = true;
    double control[CAMD_CONTROL] = {[CAMD_DENSE] = -1, [CAMD_AGGRESSIVE] = 1};
    bool ok = !pool.failed &&
              camd_order(count, starts, neighbours, order, control, NULL, is_in_halo) >= CAMD_OK;
    int32_t own = 0;
    for (int32_t k = 0; ok && k < count; k++)
        if (order[k] < size)
            order[own++] = nodes[order[k]];
    if (ok)
        set_order(self, part, order);
    self->search.thinning.work += 20 * (int64_t)edges;
    pool_free(&pool);
    return ok;
}

static bool begin_part(struct dissection *self, struct part part)
{
    int32_t edges = edges_from(self, part);
    self->search.thinning.work += 2 * (int64_t)edges + part.end - part.begin;
    if (part.end - part.begin <= LEAF_NODES) {
        self->part_count--;
        return order_leaf(self, part, edges);
    }
    int32_t cut = gather_components(self, part);
    if (cut < part.end) {
        self->part_count--;
        push(self, cut, part.end);
        push(self, part.begin, cut);
        return true;
    }
    struct level *graph = graph_of(self, part, edges);
    if (graph)
        separator_begin(&self->search, graph);
    return graph != NULL;
}

static void split(struct dissection *self, struct part part)
{
    const struct level *graph = self->search.level;
    int32_t ends[3] = {0}, count = 0;
    for (enum side side = LEFT; side <= SEPARATOR; side++) {
        for (int32_t k = 0; k < graph->nodes; k++)
            if (graph->sides[k] == side)
                self->scratch[count++] = self->order[part.begin + k];
        ends[side] = part.begin + count;
    }
    set_order(self, part, self->scratch);
    separator_end(&self->search);
    self->part_count--;
    push(self, ends[LEFT], ends[RIGHT]);
    push(self, part.begin, ends[LEFT]);
}

bool dissection_advance(struct dissection *self)
{
    struct separator_search *search = &self->search;
    bool ok = true;
    for (search->thinning.work = 0;
         ok && !dissection_is_done(self) && search->thinning.work < WORK_PER_PIECE;) {
        struct part part = self->parts[self->part_count - 1];
        if (!search->level)
            ok = begin_part(self, part);
        else if (separator_is_found(search))
            split(self, part);
        else
            ok = separator_advance(search);
    }
    return ok;
}
