/* The Newton direction that removes every residual, and changes each product w z by a given amount.
 *
 * With H = sum of z / w over a variable's bounds, the steps of w, z and the logicals can be
 * eliminated. That leaves the augmented system of linear/ldl/ldl.h, in the columns and y. A small
 * number is added to both of its diagonals. This is a proximal term about the present iterate, so
 * it slows no direction that matters and moves no solution, but it gives free columns and dependent
 * rows a pivot. */
#ifndef SADDLE_BARRIER_NEWTON_H
#define SADDLE_BARRIER_NEWTON_H

#include "barrier/refinement.h"

struct regularization {
    double of_columns, of_rows;
};

struct newton {
    const struct interior *interior;
    struct ldl ldl;
    double *curvatures;    /* H, by variable */
    double *diagonal;      /* of the augmented system */
    double *reciprocals;   /* 1 / w */
    double *reduced_right; /* by variable, once w and z are eliminated */
    double *right, *solution;
    struct refinement refinement;
    struct pool pool;
};

/* Leaves the system to be ordered. These two are false if out of memory; free it either way. */
bool newton_create(struct newton *newton, const struct interior *interior);
bool newton_lay_out(struct newton *newton, const struct kernels *kernels);
void newton_free(struct newton *newton);

/* Sets the diagonals for the measured iterate. Then call ldl_factor. */
void newton_prepare(struct newton *newton, struct regularization regularization);
/* The same for H = 1, with which a solve is a least-squares one. */
void newton_prepare_least_squares(struct newton *newton);

/* `changes` is by bound. Unless it `refines`, the accuracy is all 0. */
struct accuracy newton_solve(struct newton *newton, const double *changes, bool refines,
                             struct primal_dual direction);
/* What would have given a solve a better accuracy. */
struct regularization adapted(struct regularization regularization, struct accuracy accuracy);

#endif
