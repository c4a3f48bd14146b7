/* Mixed-integer rounding (Marchand and Wolsey, 2001). With f the fractional part of a knapsack's b,
 * and f_j that of a_j,
 *
 *     sum (floor(a_j) + max(0, f_j - f) / (1 - f)) z_j  +  sum g_k / (1 - f) s_k  <=  floor(b)
 *
 * holds too. It is tried with the knapsack divided by several numbers, and with some z measured
 * from their other bounds. */
#ifndef SADDLE_INTEGER_CUTS_MIXED_ROUNDING_H
#define SADDLE_INTEGER_CUTS_MIXED_ROUNDING_H

#include "integer/cuts/knapsack.h"

/* Says whether it has added a candidate. */
bool round_knapsack(struct separation *separation, struct knapsack *row);

/* The same for `sign` times the separation's sum <= 0. */
static inline bool round_sum(struct separation *separation, double sign)
{
    struct knapsack row;
    return knapsack_of_sum(separation, sign, &row) && round_knapsack(separation, &row);
}

#endif
