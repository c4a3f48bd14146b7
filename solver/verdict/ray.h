/* Proofs that a model has no feasible point, or no optimum.
 *
 * Multipliers y prove primal infeasibility if, with no costs, they call for no infinite bound and
 * have a dual objective above 0. A direction x proves dual infeasibility if c'x < 0 and no bound
 * blocks it.
 *
 * Each sum in these conditions must cancel relative to the magnitudes of its own terms. So the ray
 * is exact for a matrix whose entries differ by that fraction, and the test is unchanged by any
 * scaling of the rows, the columns, the costs or the bounds. */
#ifndef SADDLE_VERDICT_RAY_H
#define SADDLE_VERDICT_RAY_H

#include "support/numeric.h"
#include "verdict/answer.h"

enum ray_kind {
    ROW_RAY,   /* multipliers y that prove primal infeasibility */
    COLUMN_RAY /* a direction x that proves dual infeasibility */
};

/* The part of a move that a finite bound stands in the way of. */
static inline double blocked(double move, double lower, double upper)
{
    return isfinite(move > 0 ? upper : lower) ? move : 0;
}

/* The part of a multiplier that calls for an infinite bound. */
static inline double unpriced(double multiplier, double lower, double upper)
{
    return isfinite(bound_called_for(multiplier, lower, upper)) ? 0 : multiplier;
}

static inline double priced(double multiplier, double lower, double upper)
{
    return multiplier * finite_or_zero(bound_called_for(multiplier, lower, upper));
}

/* Tests a direction of the presolved LP on the user's model. Its other half must be 0, and its
 * reduced costs -A'y. Overwrites the answer's point. A proof is left in answer->rays, with its
 * largest magnitude in [1, 2). */
bool answer_accepts_ray(struct answer *answer, enum ray_kind kind, struct reduced_point direction,
                        int threads);
/* The same for multipliers of the user's model. It keeps the point, but not its products. */
bool answer_accepts_multipliers(struct answer *answer, const double *y);

#endif
