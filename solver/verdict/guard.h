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

#include "verdict/answer.h"

/* Primal feasibility to this accuracy turns "dual infeasible" into "unbounded". */
#define FEASIBILITY_TOLERANCE 1e-8

/* Gives the answer its status. The point need be evaluated only if that is optimal. */
void answer_conclude(struct answer *answer, enum saddle_status status, int threads);

/* The rest require an evaluated point. */

/* Applies any of the three criteria. `guarded` also requires the relative errors to be within the
 * tolerance, unless the point is so accurate that only the model's units can be keeping them above
 * it. It may set the multipliers of rows that are far from their bounds to 0. */
bool answer_is_optimal(struct answer *answer, int criterion, double tolerance, int threads);
/* Within FEASIBILITY_TOLERANCE, or but for rounding. */
bool answer_is_feasible(struct answer *answer);
bool answer_is_exactly_feasible(struct answer *answer);

#endif
