/* When cuts are sought. At the root, rounds go on for as long as they raise its bound. In the tree,
 * the first node of a plunge gets a round if cutting has not used up its share of the work. Cuts
 * that stay slack leave the relaxation, and wait among the candidates in case they are violated
 * again. */
#ifndef SADDLE_INTEGER_CUTTING_H
#define SADDLE_INTEGER_CUTTING_H

#include "integer/cuts/cuts.h"

/* Begins zeroed. */
struct cutting {
    /* Saved as it is. */
    struct cutting_record {
        double first_objective,
            objective;               /* before the first round, and after the last that paid */
        int32_t rounds, idle_rounds; /* at the root */
        int64_t paid_at;             /* in work */
        int64_t root_has_ended, root_ended_at;
        int64_t work;      /* in the tree */
        int64_t last_node; /* that had a round */
    } record;
    struct candidates candidates;
};

void cutting_archive(struct cutting *cutting, struct archive *archive, int32_t columns);
void cutting_free(struct cutting *cutting);

/* Each is for the node's point, and returns whether it has changed the relaxation or the domain. */
bool cut_at_root(struct cutting *cutting, struct subproblem *subproblem);
bool cut_in_tree(struct cutting *cutting, struct subproblem *subproblem);

static inline bool root_has_its_cuts(const struct cutting *cutting)
{
    return cutting->record.root_has_ended;
}

#endif
