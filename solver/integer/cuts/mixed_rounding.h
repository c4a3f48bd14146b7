/* Mixed-integer rounding (Marchand and Wolsey, 2001).
 *
 * Each variable of a valid inequality is replaced by its distance from the closest bound, which for
 * a continuous one may be a variable bound. That gives a'z + g's <= b, with z whole and z, s >= 0.
 * With f the fractional part of b, and f_j that of a_j,
 *
 *     sum (floor(a_j) + max(0, f_j - f) / (1 - f)) z_j  +  sum min(0, g_k) / (1 - f) s_k
 *         <=  floor(b)
 *
 * holds too. It is tried with the inequality divided by several numbers, and with some z measured
 * from their other bounds. */
#ifndef SADDLE_INTEGER_CUTS_MIXED_ROUNDING_H
#define SADDLE_INTEGER_CUTS_MIXED_ROUNDING_H

#include "integer/cuts/separation.h"

/* The coefficient of a variable's distance from one of its bounds. */
struct term {
    int32_t variable;
    uint8_t side; /* an enum direction */
    bool uses_variable_bound;
    double a, distance; /* the second at the relaxation's solution */
};

/* Offers a cut from `sign` times the sum <= 0, and says whether that has become a candidate. */
bool round_sum(struct separation *separation, double sign);

#endif
