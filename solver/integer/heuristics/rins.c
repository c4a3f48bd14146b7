/* The relaxation induced neighbourhood (Danna, Rothberg and Le Pape, 2005): what the incumbent and
 * the relaxation agree on stays so. */
#include "integer/heuristics/neighbourhood.h"

static bool propose(const struct subproblem *subproblem, uint64_t *random, struct fixing *fixings)
{
    for (int32_t k = 0; k < subproblem->problem.integer_count; k++) {
        struct fixing *f = &fixings[subproblem->problem.integers[k]];
        f->value = nearest_whole(subproblem->incumbent.guide[f->column]);
        double distance = fabs(f->value - subproblem->point.x[f->column]);
        f->doubt = distance > INTEGRALITY_TOLERANCE ? distance * random_between(random, 1, 2) : 0;
    }
    return true;
}

const struct neighbourhood RINS = {propose, .needs_incumbent = true};
