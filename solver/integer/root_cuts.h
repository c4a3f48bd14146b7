/* Rounds of cuts at the root, for as long as they raise its bound. */
#ifndef SADDLE_INTEGER_ROOT_CUTS_H
#define SADDLE_INTEGER_ROOT_CUTS_H

#include "integer/node/subproblem.h"

/* Begins zeroed, and is saved as it is. */
struct root_cuts {
    double first_objective, objective; /* before the first round, and after the last that paid */
    int32_t rounds, idle_rounds;
    int64_t has_ended;
};

/* For the root's point. Returns whether it has changed the relaxation, by a round or at the end by
 * dropping the cuts that are slack. */
bool root_cuts_go_on(struct root_cuts *cuts, struct subproblem *subproblem);

#endif
