/* The open nodes. Each is its last decision and a bound, and decisions that have the same past
 * share it, so a node takes under a hundred bytes at any depth.
 *
 * Those of the present plunge lie on a stack, with the deepest on top. The others wait in a heap,
 * by their bounds. */
#ifndef SADDLE_INTEGER_TREE_H
#define SADDLE_INTEGER_TREE_H

#include "integer/propagation/domain.h"
#include "support/archive.h"

enum {
    NO_DECISION = -1
};

/* These two are saved as they are. */
struct decision {
    struct bound_change change;
    int32_t parent, depth; /* the first decision has depth 1 */
    int64_t users;         /* nodes, decisions and the path; one that has none is free */
};

struct node {
    double bound;
    int32_t decision;
    float distance; /* by which its branch has moved a value; 0 once it has been solved */
};

struct node_list {
    struct node *at;
    int64_t count, capacity;
};

struct search_tree {
    struct decision *decisions;
    int64_t decision_count, decision_capacity, free_count;
    int32_t first_free; /* linked by `parent` */
    struct node_list heap, stack;
    /* The decisions that the domain has, each with the length that its trail had before. */
    struct step_of_path {
        int32_t decision;
        int64_t trail;
    } *path;
    int64_t path_length, path_capacity;
    double unsolved_bound; /* the least of the nodes that could be neither closed nor divided */
    bool failed;           /* out of memory */
};

#define EMPTY_TREE ((struct search_tree){.first_free = NO_DECISION, .unsolved_bound = INFINITY})

void search_tree_free(struct search_tree *tree);
/* Loading forgets the path, so the domain must be reset. */
void tree_archive(struct search_tree *tree, struct archive *archive, const struct mip *problem);

/* A node that is in no list belongs to the caller, who must push it or release it. */
struct node tree_child(struct search_tree *tree, struct node parent, struct bound_change change);
void tree_release(struct search_tree *tree, struct node node);
void tree_push(struct search_tree *tree, struct node node);
/* The top of the stack, or if that is empty the best of the heap. There must be one. */
struct node tree_pop(struct search_tree *tree);
void tree_end_plunge(struct search_tree *tree);
/* Moves the open node with the least bound into another tree. There must be one. */
void tree_hand_over(struct search_tree *from, struct search_tree *to);
/* Drops the nodes whose bounds have reached the cutoff. */
void tree_prune(struct search_tree *tree, double cutoff);

/* Gives the domain the bounds of a node, and keeps what it has inferred at their common ancestor.
 * Returns whether any point is left. */
bool tree_enter(struct search_tree *tree, struct domain *domain, int32_t decision);

static inline int64_t open_nodes(const struct search_tree *tree)
{
    return tree->heap.count + tree->stack.count;
}

static inline int32_t depth_of(const struct search_tree *tree, int32_t decision)
{
    return decision == NO_DECISION ? 0 : tree->decisions[decision].depth;
}

/* The least of the open nodes'. A child's is never below its parent's. */
static inline double tree_bound(const struct search_tree *tree)
{
    return smaller(tree->heap.count > 0 ? tree->heap.at[0].bound : INFINITY,
                   tree->stack.count > 0 ? tree->stack.at[0].bound : INFINITY);
}

static inline int64_t tree_bytes(const struct search_tree *tree)
{
    return (tree->decision_count - tree->free_count) * (int64_t)sizeof(struct decision) +
           open_nodes(tree) * (int64_t)sizeof(struct node);
}

#endif
