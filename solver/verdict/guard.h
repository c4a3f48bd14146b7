/* The tests of the default criterion, `guarded`, that have no units. No scaling of the rows, the
 * columns, the costs or the bounds changes them, and neither does a constant in the objective.
 *
 * With the tolerance e, and the violations v and w of termination.h:
 *
 *     v_i <= sqrt(e) (|violated bound| + sum |a_ij x_j|)         for each row
 *     w_j <= sqrt(e) (|c_j| + sum |a_ij y_i|)                    for each column
 *     complementarity <= 10 e |objective less its constant|
 *
 * The last sum bounds the gap together with what the violations could be worth. A row or column
 * that holds only noise is held to less (significance.h), and so is one that misses its bound by
 * rounding (model/rounding.h). docs/answers.md has the full statement. */
#ifndef SADDLE_VERDICT_GUARD_H
#define SADDLE_VERDICT_GUARD_H

#include "answer.h"

/* Both require an evaluated point. */

/* Also requires the relative errors to be within the tolerance, unless the point is so accurate
 * that only the model's units can be keeping them above it. May set the multipliers of rows that
 * are far from their bounds to 0, and then evaluates the point again. */
bool passes_guard(struct answer *answer, double tolerance, int threads);
/* The test of the rows alone, with `share` in place of sqrt(e). */
bool rows_hold(struct answer *answer, double share);

#endif
