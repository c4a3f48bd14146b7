/* What walkers pool between two rounds: the best incumbent, what their branches have cost, their
 * short nogoods, and their best nodes. All of it is taken in the walkers' order. */
#ifndef SADDLE_INTEGER_SHARING_H
#define SADDLE_INTEGER_SHARING_H

#include "integer/walker.h"

/* Tell success by walker_has_failed. */
void share_among(struct walker *const *walkers, int count);

#endif
