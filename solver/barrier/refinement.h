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

struct regularization {
    double of_columns, of_rows;
};

struct accuracy {
    double error;    /* the residual over what is tolerated */
    bool is_in_rows; /* most of it, before any refinement */
    int refinements;
};

struct refinement {
    const struct interior *interior;
    struct ldl *ldl;
    struct regularization regularization; /* of the factor */
    /* A line's residual is weighted by its partner's magnitude plus one of these. */
    double least_of_columns, least_of_rows;
    double tolerated; /* norm of the weighted residual */
    double *residual;
    double *directions[MOST_REFINEMENTS], *images[MOST_REFINEMENTS];
};

/* Tell success by `pool->failed`. */
void refinement_create(struct refinement *refinement, struct pool *pool,
                       const struct interior *interior, struct ldl *ldl);
/* Chooses the weights and what is tolerated, for the measured iterate. */
void refinement_prepare(struct refinement *refinement, struct regularization regularization);

/* The rows' right side is the iterate's residuals, and the caller puts the columns' in `residual`.
 * The estimate is for a solution straight from the factor, and reads that only for long columns. */
struct accuracy estimate_accuracy(const struct refinement *refinement, const double *solution);
struct accuracy refine(struct refinement *refinement, double *solution);

#endif
