/* The one definition of a finished vertex, which has no units and no tolerance to choose.
 *
 * The point must be what its basis says, but for rounding. A nonbasic row's activity is at its
 * bound, and a basic one's within its bounds. A basic column's reduced cost is 0, and a nonbasic
 * one's has the sign of its bound. Each may miss by ROUNDING of the terms in its own sum, so the
 * point is the exact optimum of a model whose numbers differ by no more (Oettli and Prager, 1964).
 * Dust in a bound (model/rounding.h) and noise around zero (significance.h) count as rounding. */
#ifndef SADDLE_VERDICT_VERTEX_H
#define SADDLE_VERDICT_VERTEX_H

#include "verdict/answer.h"

/* Requires an evaluated point with a basis, whose nonbasic columns are at their bounds, and whose
 * multipliers have the signs that it calls for. */
bool basis_is_exact(struct answer *answer);
/* The same for a point and a basis straight from postsolve. It first puts each nonbasic column
 * exactly at its bound, clears the multipliers that the statuses do not allow, and evaluates that.
 */
bool basis_is_own(struct answer *answer, int threads);

#endif
