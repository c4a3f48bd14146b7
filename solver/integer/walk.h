/* The walk through the tree, once the root's relaxation has a basis.
 *
 * A visit to a node solves its relaxation, and then does one thing: it closes the node, runs a
 * heuristic, adds a round of cuts, or branches. Unless it closes or
 * branches, it puts the node back for another visit. So between two visits all that matters is in
 * the tree and in a few records, and can be saved.
 *
 * walk.c chooses the nodes, and visit.c works on them. Neither knows the gap that is asked for,
 * which only decides when the walk is stopped. So a walk that goes on for a tighter one has lost
 * nothing.
 */
#ifndef SADDLE_INTEGER_WALK_H
#define SADDLE_INTEGER_WALK_H

#include "integer/visit.h"

/* The subproblem must outlive it. False if out of memory; free it either way. */
bool walk_create(struct walk *walk, struct subproblem *subproblem);
void walk_free(struct walk *walk);
/* Requires that the relaxation's solve has ended, and that the walk is not over. If it
 * `saves_memory`, it goes depth first. */
void walk_step(struct walk *walk, bool saves_memory);

/* Drops the nodes that a new incumbent has cut off. */
void walk_prune(struct walk *walk);

/* Between visits. Loading also builds anew all that is not saved, such as the factors. */
void walk_archive(struct walk *walk, struct archive *archive);

static inline bool is_between_visits(const struct walk *walk)
{
    return walk->stage == BETWEEN_VISITS;
}

static inline bool walk_is_over(const struct walk *walk)
{
    return is_between_visits(walk) && open_nodes(&walk->tree) == 0;
}

/* No point is better, unless the incumbent is. */
static inline double walk_bound(const struct walk *walk)
{
    return smaller(smaller(tree_bound(&walk->tree), walk->tree.unsolved_bound),
                   is_between_visits(walk) ? INFINITY : walk->node.bound);
}

#endif
