/* Lifted cover cuts. A cover is a set C of a knapsack's binaries that together exceed b, by e. So
 * not all of them are 1, unless the continuous terms make up for e. The other integers are lifted
 * into the cut all at once, by a superadditive function.
 *
 * Without continuous terms that function is Letchford and Souli's (2019), and with them Marchand
 * and Wolsey's (1999). Over variable bounds, the second gives lifted flow covers. */
#ifndef SADDLE_INTEGER_CUTS_COVER_H
#define SADDLE_INTEGER_CUTS_COVER_H

#include "integer/cuts/knapsack.h"

/* Says whether it has added a candidate. The integers' terms lose their order. */
bool cover_knapsack(struct separation *separation, struct knapsack *row);

#endif
