/* Pivots that let lines be deleted without a new factorization. A column must first leave the
 * basis, and a row's logical must enter it.
 *
 * A departing variable has no bounds to respect, and no sign for its reduced cost, so the step may
 * go either way. Of the pivots that are large enough, each takes the one with the shortest step,
 * which disturbs the other variables least. */
#ifndef SADDLE_LIVE_DEPARTURES_H
#define SADDLE_LIVE_DEPARTURES_H

#include "simplex/stages.h"

/* `numbers` has each variable's place afterwards, or -1. Requires factors that are up to date, and
 * returns whether they still are. If not, some of the pivots have not been made. */
bool prepare_departures(struct stages *stages, const int32_t *numbers);

#endif
