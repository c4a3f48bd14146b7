#include "linear/dissection/separator.h"

#include "support/numeric.h"

/* Coarsening ends when a level keeps more than this share of the nodes. */
#define STALLED_SHARE 0.9
enum {
    COARSEST_NODES = 100,
    SEEDS = 5,
    MOST_CHOICES = 200, /* for each node by which a side grows */
    /* A graph of so many nodes gets several trials, from a level that has this part of them. */
    LARGE_GRAPH = 5000,
    TRIALS = 5,
    TRIAL_DIVISOR = 30
};

struct separator_search separator_search_create(struct pool *pool, int32_t most_nodes)
{
    struct separator_search self = {.thinning = thinning_create(pool, most_nodes)};
    self.best_sides = NEW_ARRAY(pool, uint8_t, most_nodes);
    self.best_seeds_sides = NEW_ARRAY(pool, uint8_t, most_nodes);
    self.ties = NEW_ARRAY(pool, int32_t, most_nodes);
    return self;
}

void separator_begin(struct separator_search *self, struct level *graph)
{
    self->level = graph;
    self->trial_nodes = (int32_t)more(graph->nodes / TRIAL_DIVISOR, COARSEST_NODES);
    self->trials_left = graph->nodes >= LARGE_GRAPH ? TRIALS : 1;
    self->least_cost = INFINITY;
}

void separator_end(struct separator_search *self)
{
    while (self->level)
        self->level = level_free(self->level);
}

static bool is_coarse_enough(const struct level *level, int32_t nodes)
{
    return level->nodes <= nodes ||
           (level->finer && level->nodes > STALLED_SHARE * level->finer->nodes);
}

/* No node gets much heavier than its part of the coarsest level, so that the sides can balance. */
static bool coarsen(struct separator_search *self)
{
    int32_t heaviest = (int32_t)(1.5 * self->level->total_weight / COARSEST_NODES) + 2;
    struct level *coarse = level_coarsen(self->level, heaviest, &self->random);
    self->thinning.work += 4 * (int64_t)edges_of(self->level);
    self->level = coarse ? coarse : self->level;
    return coarse != NULL;
}

/* Returns the cost. */
static double refine(struct separator_search *self)
{
    struct level *fine = self->level->finer;
    for (int32_t node = 0; node < fine->nodes; node++)
        fine->sides[node] = self->level->sides[fine->coarse_nodes[node]];
    self->level = level_free(self->level);
    return thin_separator(&self->thinning, fine);
}

/* The left side grows from a seed until it is as heavy as the right. Its neighbours are the
 * separator, and it takes the one that has the heaviest edges to it. */
static void grow_from(struct separator_search *self, int32_t seed)
{
    struct level *level = self->level;
    int32_t *front = self->thinning.members, *ties = self->ties, count = 0;
    int32_t left = 0, right = level->total_weight - level->weights[seed];
    memset(level->sides, RIGHT, (size_t)level->nodes);
    memset(ties, 0, (size_t)level->nodes * sizeof *ties);
    level->sides[front[count++] = seed] = SEPARATOR;
    for (int32_t first = 0; first < count && left < right; first++) {
        int32_t best = first;
        for (int32_t k = first; k < count && k - first < MOST_CHOICES; k++)
            best = ties[front[k]] > ties[front[best]] ? k : best;
        int32_t node = front[best];
        front[best] = front[first];
        level->sides[node] = LEFT;
        left += level->weights[node];
        for (int32_t at = level->starts[node]; at < level->starts[node + 1]; at++) {
            int32_t other = level->neighbours[at];
            ties[other] += edge_weight(level, at);
            if (level->sides[other] == RIGHT) {
                level->sides[front[count++] = other] = SEPARATOR;
                right -= level->weights[other];
            }
        }
    }
    self->thinning.work += edges_of(level);
}

/* Returns the cost. */
static double separate_coarsest(struct separator_search *self)
{
    struct level *level = self->level;
    double least = INFINITY;
    for (int k = 0; k < SEEDS; k++) {
        grow_from(self, (int32_t)(random_next(&self->random) % (uint64_t)level->nodes));
        double cost = thin_separator(&self->thinning, level);
        if (k == 0 || cost < least)
            memcpy(self->best_seeds_sides, level->sides, (size_t)level->nodes);
        least = smaller(least, cost);
    }
    memcpy(level->sides, self->best_seeds_sides, (size_t)level->nodes);
    return least;
}

/* From the present level to the coarsest, and back. */
static bool make_trial(struct separator_search *self)
{
    struct level *start = self->level;
    while (!is_coarse_enough(self->level, COARSEST_NODES))
        if (!coarsen(self))
            return false;
    double cost = separate_coarsest(self);
    while (self->level != start)
        cost = refine(self);
    if (cost <= self->least_cost)
        memcpy(self->best_sides, start->sides, (size_t)start->nodes);
    self->least_cost = smaller(self->least_cost, cost);
    memcpy(start->sides, self->best_sides, (size_t)start->nodes);
    return true;
}

bool separator_advance(struct separator_search *self)
{
    if (self->trials_left == 0) {
        refine(self);
        return true;
    }
    if (!is_coarse_enough(self->level, self->trial_nodes))
        return coarsen(self);
    self->trials_left--;
    return make_trial(self);
}
