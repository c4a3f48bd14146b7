/* Finds a light set of nodes whose removal cuts a connected graph in two.
 *
 * This is the multilevel method (Hendrickson and Leland; Karypis and Kumar, 1998). The graph is
 * coarsened (level.h) until it is tiny, and a separator is grown there. That is carried back level
 * by level, and thinned at each (thinning.h). Most of the luck is in the coarse levels, which are
 * cheap, so they are tried several times. */
#ifndef SADDLE_LINEAR_DISSECTION_SEPARATOR_H
#define SADDLE_LINEAR_DISSECTION_SEPARATOR_H

#include "linear/dissection/thinning.h"

struct separator_search {
    struct level *level; /* the coarsest that there is at present; NULL between searches */
    int32_t trial_nodes; /* a level this small is where the trials start */
    int trials_left;
    double least_cost;
    uint8_t *best_sides, *best_seeds_sides;
    int32_t *ties;
    struct thinning thinning;
    uint64_t random;
};

/* Tell success by `pool->failed`. */
struct separator_search separator_search_create(struct pool *pool, int32_t most_nodes);
/* Takes over the graph. */
void separator_begin(struct separator_search *search, struct level *graph);
/* About one pass over the graph, until the separator is found. False if out of memory. */
bool separator_advance(struct separator_search *search);
/* Frees the levels. */
void separator_end(struct separator_search *search);

/* Then `level` is the graph, with its sides, and its separator is not empty. */
static inline bool separator_is_found(const struct separator_search *search)
{
    return search->trials_left == 0 && !search->level->finer;
}

#endif
