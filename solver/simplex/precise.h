/* Rows and columns of the tableau in which an element is 0 only if it should be, however small the
 * others are.
 *
 * A plain solve leaves noise where elements should cancel, and drops elements that are tiny but
 * real. Pivots can live with both, but a ray, a conflict and a range cannot. Here the solve is
 * refined until its own error is gone. What is left is the rounding of the model's numbers, by
 * which 0.1 + 0.2 is not 0.3. To see how far that can move each element, every equation is
 * disturbed at random by a share of its terms (Kenney and Laub, 1994). That is the element's doubt,
 * and an element within its doubt is 0. It all takes up to five solves. */
#ifndef SADDLE_SIMPLEX_PRECISE_H
#define SADDLE_SIMPLEX_PRECISE_H

#include "simplex/tableau.h"

/* Like compute_inverse_row and compute_row together, and like compute_column. They do not prepare
 * an exchange. */
void compute_precise_row(struct tableau *tableau, int32_t leaving);
void compute_precise_column(struct tableau *tableau, int32_t entering);

/* Computes x and d anew, for the form's costs. A value within its doubt of a bound is at that
 * bound. */
void compute_precise_solution(struct tableau *tableau);

#endif
