/* The choice among the candidates. The best are chosen first, and then none that is nearly parallel
 * to one of those. */
#ifndef SADDLE_INTEGER_CUTS_SELECTION_H
#define SADDLE_INTEGER_CUTS_SELECTION_H

#include "integer/cuts/candidates.h"

/* Moves the chosen ones to the relaxation, and returns how many. */
int32_t select_cuts(struct candidates *candidates, struct subproblem *subproblem);

#endif
