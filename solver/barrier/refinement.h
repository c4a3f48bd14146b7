/* Improves a solution of the augmented system, with the factor as the preconditioner.
 *
 * The factor is of a regularized system, and has rounding errors. Either spoils only a few
 * directions, in which plain iterative refinement crawls. Generalized conjugate residuals remove
 * those one by one, and never make the residual larger. */
#ifndef SADDLE_BARRIER_REFINEMENT_H
#define SADDLE_BARRIER_REFINEMENT_H

#include "barrier/interior.h"
#include "linear/ldl/ldl.h"

enum {
    MOST_REFINEMENTS = 12
};

struct accuracy {
    double first_error, error; /* the residual over what is tolerated, before and after */
    bool is_in_rows;           /* most of the first */
    int refinements;
};

struct refinement {
    const struct interior *interior;
    const struct ldl *ldl;
    double *diagonal; /* of the system to solve, which the caller fills */
    double *weights, *residual;
    double tolerated; /* norm of the weighted residual */
    double *directions[MOST_REFINEMENTS], *images[MOST_REFINEMENTS];
};

/* Tell success by `pool->failed`. */
void refinement_create(struct refinement *refinement, struct pool *pool,
                       const struct interior *interior, const struct ldl *ldl);
/* Chooses the weights and what is tolerated, for the measured iterate. */
void refinement_prepare(struct refinement *refinement);
struct accuracy refine(struct refinement *refinement, const double *right, double *solution);

#endif
