/* One visit to a node; see walk.h. */
#ifndef SADDLE_INTEGER_VISIT_H
#define SADDLE_INTEGER_VISIT_H

#include "integer/branching.h"
#include "integer/cutting.h"
#include "integer/heuristics/portfolio.h"
#include "integer/node/reduced_cost_fixing.h"
#include "integer/tree.h"

struct walk {
    struct subproblem *subproblem;
    struct search_tree tree;
    struct branching branching;
    struct portfolio portfolio;
    struct cutting cutting;
    struct reduced_costs root_costs, node_costs;
    double *root_values; /* of the root's last solution */
    /* Saved as it is. */
    struct walk_record {
        double pruned_for, fixed_for; /* the cutoffs for which the tree and the root were */
        int64_t plunge_began_at;      /* in nodes */
        int64_t has_pushed;           /* the last visit has left the top of the stack */
        int64_t learnt;               /* nogoods, when the root was last tightened */
    } record;

    /* The visit that is under way. */
    enum {
        BETWEEN_VISITS,
        SOLVING,
        RUNNING_HEURISTIC,
        CHOOSING_BRANCH
    } stage;
    struct node node;
    enum accuracy accuracy;
    struct pool pool;
};

/* Takes over the node. */
void visit_begin(struct walk *walk, struct node node);
void visit_step(struct walk *walk);

#endif
