/* Proofs that a model has no feasible point, or no optimum.
 *
 * Each sum in a ray's conditions must cancel relative to the magnitudes of its own terms. So the
 * ray is exact for a matrix whose entries differ by that fraction, and the test is unchanged by any
 * scaling of the rows, the columns, the costs or the bounds. */
#ifndef SADDLE_CERTIFICATE_H
#define SADDLE_CERTIFICATE_H

#include "answer.h"
#include "metric.h"

enum ray_kind {
    ROW_RAY,   /* multipliers y that prove primal infeasibility */
    COLUMN_RAY /* a direction x that proves dual infeasibility */
};

struct ray_search {
    const struct problem *problem;
    const struct presolve *presolve; /* may be NULL */
    struct point scales;
    const struct iterate *iterate; /* where the solve is */
    struct iterate *direction;     /* holds the candidate in x or y; overwritten */
    struct answer *answer;         /* its point is overwritten */
    int threads;
};

/* A direction rules out feasible points up to the size gain / violation. Returns that as a multiple
 * of the iterate's size, or 0 if it is far from a ray. It needs Ax as its activities, and -A'y as
 * its reduced costs. */
double ray_strength(enum ray_kind kind, const struct ray_search *search);
/* Removes the noise from the candidate, and tests it on the user's model. A proof is left in
 * answer->rays, with its largest magnitude in [1, 2). */
bool prove_ray(enum ray_kind kind, const struct ray_search *search);

#endif
