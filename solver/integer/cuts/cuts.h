/* Tightens the relaxation with a round of cuts. To add a separator, fill in the table of
 * separation.h in a file of its own, and list it in cuts.c. */
#ifndef SADDLE_INTEGER_CUTS_CUTS_H
#define SADDLE_INTEGER_CUTS_CUTS_H

#include "integer/cuts/candidates.h"

struct round_of_cuts {
    bool is_at_root;  /* the domain has the global bounds, and may be tightened */
    int32_t most_age; /* of the slack cuts that stay */
};

/* For the node's point, at which the relaxation still is. Returns whether it has added any cut, or
 * tightened the domain. */
bool add_round_of_cuts(struct candidates *candidates, struct subproblem *subproblem,
                       struct round_of_cuts round);
/* Moves the slack cuts that are older than this from the relaxation to the candidates. */
void retire_cuts(struct candidates *candidates, struct subproblem *subproblem, int32_t most_age);

#endif
