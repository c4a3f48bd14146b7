/* The reductions that only integers allow, and that keep every row and column in its place.
 *
 * Bounds are propagated and rounded. A row of integers is scaled to whole coefficients, and its
 * bounds are rounded. And where a row a'x <= b can be exceeded by at most e, an integer column's
 * coefficient that is larger than e shrinks to it. That cuts a big M down to what it must be. */
#ifndef SADDLE_INTEGER_PRESOLVE_TIGHTENING_H
#define SADDLE_INTEGER_PRESOLVE_TIGHTENING_H

#include "integer/propagation/domain.h"

struct tightening {
    int64_t changes;
    bool is_infeasible;
    int64_t work;
};

/* False if out of memory. */
bool tighten_model(struct saddle_model *model, struct tightening *outcome);

/* Gives a column the domain's bounds. */
void take_bounds(struct saddle_model *model, const struct domain *domain, int32_t j,
                 struct tightening *outcome);

#endif
