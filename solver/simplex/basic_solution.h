/* Computes a basis's values and reduced costs anew, without the errors that updates pile up.
 *
 * Where rounding comes near the tolerance, the methods would chase it for ever. There, and for any
 * basis that may become the answer, the solution is refined, with residuals in extended
 * precision. What is left of a reduced cost that cancels to its last bit is taken to be 0. */
#ifndef SADDLE_SIMPLEX_BASIC_SOLUTION_H
#define SADDLE_SIMPLEX_BASIC_SOLUTION_H

#include "simplex/tableau.h"

/* The basic values from the nonbasic ones, and the reduced costs from the costs. */
void compute_values(struct tableau *tableau);
void compute_reduced_costs(struct tableau *tableau);

#endif
