/* Clique cuts. A literal is one value of a binary, and two exclude each other if either implies the
 * other's opposite. Of a set that all exclude each other, at most one holds. From each fractional
 * literal, a clique is grown by the heaviest that still fits. */
#include "integer/cuts/draft.h"

#include <stdlib.h>

#define LEAST_VIOLATION 1e-3
enum {
    MOST_LITERALS = 4096,
    BITS = 64
};

struct literal {
    struct bound_change change;
    double weight; /* how far it holds at the relaxation's solution */
};

struct conflict_graph {
    struct literal *literals; /* the heaviest first */
    int32_t count, words;
    int32_t (*numbers)[2]; /* by column and direction, counted from 1 */
    uint64_t *edges;       /* a row of bits for each literal */
    uint64_t *fitting;
    int32_t *clique;
    bool *is_covered;
};

static int by_weight(const void *a, const void *b)
{
    const struct literal *one = a, *other = b;
    return one->weight != other->weight
               ? (one->weight < other->weight) - (one->weight > other->weight)
           : one->change.column != other->change.column
               ? one->change.column - other->change.column
               : one->change.direction - other->change.direction;
}

static void list_literals(struct conflict_graph *graph, const struct separation *self)
{
    const struct lp_point *point = &self->subproblem->point;
    for (int32_t k = 0; k < point->fractional_count; k++) {
        int32_t j = point->fractional[k];
        for (enum direction side = DOWN; side <= UP && self->upper[j] - self->lower[j] == 1; side++)
            graph->literals[graph->count++] = (struct literal){
                branch_from(j, side, point->x[j]), 1 - distance_of_branch(side, point->x[j])};
    }
    qsort(graph->literals, (size_t)graph->count, sizeof *graph->literals, by_weight);
    graph->count = (int32_t)fewer(graph->count, MOST_LITERALS);
    for (int32_t k = 0; k < graph->count; k++)
        graph->numbers[graph->literals[k].change.column][graph->literals[k].change.direction] =
            k + 1;
}

static uint64_t *neighbours_of(const struct conflict_graph *graph, int32_t literal)
{
    return graph->edges + (int64_t)literal * graph->words;
}

static void add_edge(struct conflict_graph *graph, struct implication implication)
{
    int32_t one = graph->numbers[implication.premise.column][implication.premise.direction] - 1;
    int32_t other = graph->numbers[implication.change.column][!implication.change.direction] - 1;
    if (one < 0 || other < 0)
        return;
    neighbours_of(graph, one)[other / BITS] |= (uint64_t)1 << other % BITS;
    neighbours_of(graph, other)[one / BITS] |= (uint64_t)1 << one % BITS;
}

static void grow_clique(struct separation *self, struct conflict_graph *graph, int32_t first)
{
    int32_t size = 0;
    double weight = 0, upper = 1;
    memset(graph->fitting, -1, (size_t)graph->words * sizeof *graph->fitting);
    for (int32_t next = first; next >= 0;) {
        const uint64_t *neighbours = neighbours_of(graph, next);
        graph->clique[size++] = next;
        weight += graph->literals[next].weight;
        next = -1;
        for (int32_t w = graph->words - 1; w >= 0; w--)
            if ((graph->fitting[w] &= neighbours[w]))
                next = w * BITS + __builtin_ctzll(graph->fitting[w]);
    }
    self->subproblem->counts.work += (int64_t)size * (10 + graph->words);
    if (size < 3 || weight < 1 + LEAST_VIOLATION)
        return;
    for (int32_t k = 0; k < size; k++) {
        struct bound_change change = graph->literals[graph->clique[k]].change;
        double sign = change.direction == UP ? 1 : -1;
        sum_add(&self->cut, change.column, sign);
        upper += sign * opposite_of(change).value;
        graph->is_covered[graph->clique[k]] = true;
    }
    offer_cut(self, upper);
}

static void separate(struct separation *self)
{
    int64_t most = 2 * (int64_t)self->subproblem->point.fractional_count;
    struct conflict_graph graph = {.words = (int32_t)(fewer(most, MOST_LITERALS) / BITS + 1)};
    if (self->implication_count == 0)
        return;
    graph.literals = NEW_ARRAY(&self->pool, struct literal, most);
    graph.numbers = pool_allocate(&self->pool, self->n, sizeof *graph.numbers);
    graph.edges = NEW_ARRAY(&self->pool, uint64_t, fewer(most, MOST_LITERALS) * graph.words);
    graph.fitting = NEW_ARRAY(&self->pool, uint64_t, graph.words);
    graph.clique = NEW_ARRAY(&self->pool, int32_t, most);
    graph.is_covered = NEW_ARRAY(&self->pool, bool, most);
    if (self->pool.failed)
        return;
    list_literals(&graph, self);
    for (int64_t k = 0; k < self->implication_count; k++)
        add_edge(&graph, self->implications[k]);
    self->subproblem->counts.work += 10 * self->implication_count + 100 * most;
    for (int32_t k = 0; k < graph.count && has_time(self); k++)
        if (!graph.is_covered[k])
            grow_clique(self, &graph, k);
}

const struct separator CLIQUE_SEPARATOR = {"a clique cut", separate};
