/* When a bound that is missed counts as met.
 *
 * Modelling tools fold constants, so a bound of 0 arrives as -1e-16, and equal bounds cross in
 * their last bit. Such a bound does not show how large the folded numbers were, so this is the one
 * test that compares a row with the rest of the model. A miss is rounding if it is at most
 *
 *     1e-14 times the model's largest bound below 1e8,  or  1e-12 times the row's own terms.
 *
 * Bounds from 1e8 up are left out, because they usually stand for "no limit". So that a row's
 * own units cannot loosen the rule, its bound is divided by its largest coefficient if that is
 * above 1, and its allowance is multiplied by that coefficient if it is below 1. */
#ifndef SADDLE_MODEL_ROUNDING_H
#define SADDLE_MODEL_ROUNDING_H

#include "model/lp.h"

/* Differences below this, relative to the numbers that they came from, are rounding. */
#define ROUNDING 1e-12
#define NO_LIMIT 1e8

/* The misses that the first test forgives. */
struct allowance {
    double column;
    double *rows;
};

/* Tell success by `pool->failed`. */
struct allowance rounding_allowance(struct pool *pool, const struct saddle_model *model);

/* A bound may be tiny only because of its units. This cuts the rows' allowances to 1e-11 of the
 * largest bound, both in the units of model/units.h. */
void narrow_allowance(struct allowance allowance, const struct lp *lp, struct point units);

/* Where two bounds cross by no more than rounding, gives `lp` copies in which they are equal. Tell
 * success by `pool->failed`. */
void uncross_bounds(struct lp *lp, struct allowance allowance, struct pool *pool);

/* Warns of the first bound that is mere rounding, or can be met only up to rounding. */
bool warn_of_rounding(struct saddle_model *model, struct saddle_error *error);

#endif
