/* Estimates the units that a model's rows and columns are written in.
 *
 * Following Curtis and Reid, it finds the factors u for the columns and v for the rows that
 * minimise
 *
 *     sum over the entries of  (log |v_i a_ij u_j|)^2.
 *
 * The matrix v_i a_ij u_j is the same in whatever units the model was written, which is not true of
 * Ruiz's equilibration. Presolve compares entries in these units, and the step sizes start from
 * them. A model whose entries they would not even out by much keeps its own units. */
#ifndef SADDLE_MODEL_UNITS_H
#define SADDLE_MODEL_UNITS_H

#include "model/lp.h"
#include "model/sparse.h"

/* Writes u to `units.x` and v to `units.y`, all powers of two. False if out of memory. */
bool estimate_units(const struct lp *lp, const struct sparse *rows, struct point units);

#endif
