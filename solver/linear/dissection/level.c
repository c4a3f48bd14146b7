#include "linear/dissection/level.h"

#include "support/numeric.h"

#include <stdlib.h>

enum {
    UNMATCHED = -1,
    /* Nodes are shuffled only within stretches of so many, which stay in the cache. */
    STRETCH = 4096,
    DEGREE_CLASSES = 32
};

struct level *level_create(int32_t nodes, int32_t most_edges, bool has_edge_weights)
{
    struct level *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (struct level){.nodes = nodes};
    struct pool *pool = &self->pool;
    self->starts = NEW_ARRAY(pool, int32_t, (int64_t)nodes + 1);
    self->neighbours = NEW_ARRAY(pool, int32_t, (int64_t)most_edges + 1);
    self->edge_weights =
        has_edge_weights ? NEW_ARRAY(pool, int32_t, (int64_t)most_edges + 1) : NULL;
    self->weights = NEW_ARRAY(pool, int32_t, nodes);
    self->sides = NEW_ARRAY(pool, uint8_t, nodes);
    self->coarse_nodes = NEW_ARRAY(pool, int32_t, nodes);
    return pool->failed ? level_free(self) : self;
}

struct level *level_free(struct level *self)
{
    struct level *finer = self->finer;
    pool_free(&self->pool);
    free(self);
    return finer;
}

static int degree_class(const struct level *level, int32_t node)
{
    return (int)fewer(level->starts[node + 1] - level->starts[node], DEGREE_CLASSES - 1);
}

/* Nodes with few neighbours choose first, since they have few to choose from. */
static void list_by_degree(const struct level *level, int32_t *visits, int32_t *shuffled,
                           uint64_t *random)
{
    int32_t cursors[DEGREE_CLASSES + 1] = {0};
    for (int32_t node = 0; node < level->nodes; node++) {
        int32_t other = node - (int32_t)((random_next(random) >> 32) * (node % STRETCH + 1U) >> 32);
        shuffled[node] = shuffled[other];
        shuffled[other] = node;
        cursors[degree_class(level, node) + 1]++;
    }
    for (int k = 0; k < DEGREE_CLASSES; k++)
        cursors[k + 1] += cursors[k];
    for (int32_t k = 0; k < level->nodes; k++)
        visits[cursors[degree_class(level, shuffled[k])]++] = shuffled[k];
}

static void pair(int32_t *partners, int32_t one, int32_t other)
{
    partners[one] = other;
    partners[other] = one;
}

/* Returns how many are left without a partner. */
static int32_t match_heavy_edges(const struct level *level, const int32_t *visits, int32_t heaviest,
                                 int32_t *partners)
{
    int32_t left = level->nodes;
    for (int32_t k = 0; k < level->nodes; k++) {
        int32_t node = visits[k], best = UNMATCHED, room = heaviest - level->weights[node];
        int32_t best_weight = 0;
        if (partners[node] != UNMATCHED)
            continue;
        for (int32_t at = level->starts[node]; at < level->starts[node + 1]; at++) {
            int32_t other = level->neighbours[at];
            if (edge_weight(level, at) > best_weight && partners[other] == UNMATCHED &&
                level->weights[other] <= room) {
                best = other;
                best_weight = edge_weight(level, at);
            }
        }
        if (best != UNMATCHED) {
            pair(partners, node, best);
            left -= 2;
        }
    }
    return left;
}

/* The leaves of a star have no edge to merge along, so those that share a neighbour are merged. */
static void match_siblings(const struct level *level, const int32_t *visits, int32_t heaviest,
                           int32_t *partners)
{
    for (int32_t k = 0; k < level->nodes; k++) {
        int32_t waiting = UNMATCHED;
        for (int32_t at = level->starts[visits[k]]; at < level->starts[visits[k] + 1]; at++) {
            int32_t node = level->neighbours[at];
            if (partners[node] != UNMATCHED || 2 * (int64_t)level->weights[node] > heaviest)
                continue;
            if (waiting != UNMATCHED)
                pair(partners, node, waiting);
            waiting = waiting == UNMATCHED ? node : UNMATCHED;
        }
    }
}

/* Returns their number. */
static int32_t number_pairs(struct level *fine, int32_t *partners)
{
    int32_t count = 0;
    for (int32_t node = 0; node < fine->nodes; node++) {
        partners[node] = partners[node] == UNMATCHED ? node : partners[node];
        if (partners[node] >= node)
            fine->coarse_nodes[node] = fine->coarse_nodes[partners[node]] = count++;
    }
    return count;
}

/* Adds a fine node's edges to the list that is open, which begins at `first`. `places` holds where
 * each coarse node was last listed. Returns the list's end. */
static int32_t add_edges(const struct level *fine, int32_t node, struct level *coarse,
                         int32_t first, int32_t end, int32_t *places)
{
    int32_t own = fine->coarse_nodes[node];
    for (int32_t at = fine->starts[node], last = fine->starts[node + 1]; at < last; at++) {
        int32_t other = fine->coarse_nodes[fine->neighbours[at]];
        if (other == own)
            continue;
        bool is_new = places[other] < first;
        int32_t place = places[other] = is_new ? end : places[other];
        coarse->neighbours[place] = other;
        coarse->edge_weights[place] += edge_weight(fine, at);
        end += is_new;
    }
    return end;
}

static void contract(const struct level *fine, const int32_t *partners, struct level *coarse,
                     int32_t *places)
{
    memset(places, -1, (size_t)coarse->nodes * sizeof *places);
    coarse->total_weight = fine->total_weight;
    for (int32_t node = 0; node < fine->nodes; node++) {
        int32_t partner = partners[node], merged = fine->coarse_nodes[node];
        if (partner < node)
            continue;
        int32_t first = coarse->starts[merged];
        int32_t end = add_edges(fine, node, coarse, first, first, places);
        coarse->starts[merged + 1] =
            partner == node ? end : add_edges(fine, partner, coarse, first, end, places);
        coarse->weights[merged] = fine->weights[node] + (partner != node) * fine->weights[partner];
    }
}

struct level *level_coarsen(struct level *fine, int32_t heaviest, uint64_t *random)
{
    struct pool scratch = {0};
    int32_t *visits = NEW_ARRAY(&scratch, int32_t, fine->nodes);
    int32_t *partners = NEW_ARRAY(&scratch, int32_t, fine->nodes);
    struct level *coarse = NULL;
    if (!scratch.failed) {
        list_by_degree(fine, visits, partners, random);
        memset(partners, UNMATCHED, (size_t)fine->nodes * sizeof *partners);
        if (match_heavy_edges(fine, visits, heaviest, partners) > fine->nodes / 2)
            match_siblings(fine, visits, heaviest, partners);
        coarse = level_create(number_pairs(fine, partners), edges_of(fine), true);
    }
    if (coarse) {
        contract(fine, partners, coarse, visits);
        coarse->finer = fine;
    }
    pool_free(&scratch);
    return coarse;
}
