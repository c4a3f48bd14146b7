/* Neighbourhoods of the relaxation's solution. In the relaxation enforced one (Berthold, 2014),
 * only what is whole there is fixed. The other goes on to round what is nearly whole, which is all
 * that a rough solution offers. */
#include "integer/heuristics/neighbourhood.h"

static void propose(const struct subproblem *subproblem, struct fixing *fixings, bool rounds)
{
    for (int32_t k = 0; k < subproblem->problem.integer_count; k++) {
        int32_t j = subproblem->problem.integers[k];
        double value = subproblem->point.x[j];
        fixings[j].value = nearest_whole(value);
        fixings[j].doubt = !is_fractional(value) ? 0 : rounds ? distance_to_whole(value) : INFINITY;
    }
}

static bool propose_whole(const struct subproblem *subproblem, uint64_t *random,
                          struct fixing *fixings)
{
    (void)random;
    propose(subproblem, fixings, false);
    return true;
}

static bool propose_all(const struct subproblem *subproblem, uint64_t *random,
                        struct fixing *fixings)
{
    (void)random;
    propose(subproblem, fixings, true);
    return true;
}

const struct neighbourhood RENS = {.propose = propose_whole},
                           ROUNDED_POINT = {.propose = propose_all};
