/* Which violations are left at a basis that is optimal within the tolerance, and matter.
 *
 * No one tolerance suits a model with both penalties and small costs. A reduced cost of -1e-4 is
 * nothing beside a penalty, but may be worth a lot if its column can move far. So a violation
 * matters unless it is rounding beside the terms that it was computed from, or is tiny both in the
 * user's units and beside the smallest of the model's own numbers. */
#ifndef SADDLE_SIMPLEX_EXACTNESS_H
#define SADDLE_SIMPLEX_EXACTNESS_H

#include "simplex/tableau.h"

/* The largest that matters, in the scaled units, or 0. */
double worst_violation(const struct tableau *tableau);

#endif
