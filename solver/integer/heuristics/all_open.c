/* Integers mostly allow things: a plant runs, a line is closed, a depot exists. So the model is
 * often feasible when each is as large as it can be, even where no rounding of the relaxation is.
 */
#include "integer/heuristics/neighbourhood.h"

/* Those that are largest in the relaxation come first. */
static bool propose(const struct subproblem *subproblem, uint64_t *random, struct fixing *fixings)
{
    (void)random;
    for (int32_t k = 0; k < subproblem->problem.integer_count; k++) {
        int32_t j = subproblem->problem.integers[k];
        double upper = subproblem->domain.global_upper[j], value = subproblem->point.x[j];
        fixings[j].value = upper < INFINITY ? upper : ceil(value);
        fixings[j].doubt = fixings[j].value - value;
    }
    return true;
}

const struct neighbourhood ALL_OPEN = {.propose = propose};
