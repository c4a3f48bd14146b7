/* Tightens the relaxation with a round of cuts. To add a separator, fill in the table of
 * separation.h in a file of its own, and list it in cuts.c. */
#ifndef SADDLE_INTEGER_CUTS_CUTS_H
#define SADDLE_INTEGER_CUTS_CUTS_H

#include "integer/node/subproblem.h"

/* For the node's point, at which the relaxation still is. Returns how many it has added. */
int32_t add_round_of_cuts(struct subproblem *subproblem);

#endif
