/* Reliability branching (Achterberg, Koch and Martin, 2005).
 *
 * The fractional columns are ranked by their pseudocosts. Those whose pseudocosts rest on too few
 * branches are tried out: both branches get a few pivots. That ends when several in a row have been
 * no better, or when such trials have used up their share of the search's work. */
#ifndef SADDLE_INTEGER_BRANCHING_H
#define SADDLE_INTEGER_BRANCHING_H

#include "integer/node/subproblem.h"

struct branching {
    /* Saved as it is. */
    struct branching_record {
        int64_t work;                     /* of all trials */
        int64_t node_solves, node_pivots; /* of the nodes themselves */
    } record;

    struct branch_candidate {
        int32_t column;
        double score, gains[2];
    } *candidates, best;
    int32_t next, since_best;
    bool is_trying, has_marked;
    enum direction direction; /* of the trial */
    int64_t began_at;
    struct bound_change inference;
};

enum branching_step {
    BRANCHING_GOES_ON,
    BRANCHING_HAS_CHOSEN,  /* see `best` */
    BRANCHING_HAS_INFERRED /* one branch holds no better point, and `inference` is the other */
};

/* Tell success by `pool->failed`. */
void branching_create(struct branching *branching, struct pool *pool, const struct mip *problem);
/* For the node's point, which has fractional values. */
void branching_begin(struct branching *branching, struct subproblem *subproblem);
/* It may begin a solve, and then goes on when that has ended. */
enum branching_step branching_step(struct branching *branching, struct subproblem *subproblem);

/* Notes in the pseudocosts a branch that has moved a value by `distance`, once its solve has ended
 * or its domain is empty. */
void note_branch(struct subproblem *subproblem, struct bound_change change, double distance,
                 double parent_objective, int64_t inferences);

#endif
