/* The Newton direction that removes every residual, and takes each product w z to a given aim.
 *
 * With H = sum of z / w over a variable's bounds, the steps of w and z can be eliminated. That
 * leaves the augmented system of linear/ldl/ldl.h, in v and y. A small number is added to both of
 * its diagonals. This is a proximal term about the present iterate, so it slows no direction that
 * matters and moves no solution, but it gives free columns and dependent rows a pivot.
 *
 * A direction takes two passes over the variables: one before the solve with the factor, which sets
 * the aims and the right side, and one after it, which finds dv and the reach. */
#ifndef SADDLE_BARRIER_NEWTON_H
#define SADDLE_BARRIER_NEWTON_H

#include "barrier/blockers.h"
#include "barrier/refinement.h"

struct newton {
    const struct interior *interior;
    struct ldl ldl;
    struct refinement refinement;
    struct blockers blockers;
    struct pool pool;
};

/* Call ldl_complete next. False if out of memory; free it either way. */
bool newton_create(struct newton *newton, const struct interior *interior,
                   const struct kernels *kernels, struct allotment allotment);
void newton_free(struct newton *newton);

/* Sets the diagonals for the measured iterate. Then call ldl_factor. */
void newton_prepare(struct newton *newton, struct regularization regularization);
/* The same for H = 1, with which a solve is a least-squares one. */
void newton_prepare_least_squares(struct newton *newton);

/* Writes the aims of some bounds on one side. */
typedef void aim_rule(const void *context, int side, struct range variables, double *aims);

/* Without a rule, the aims are those that the direction has. The blockers' are set exactly. */
struct reach newton_solve(struct newton *newton, aim_rule *rule, const void *context,
                          const struct direction *direction);
/* Measures the direction's error, and if that is too large, improves it and its reach. */
struct accuracy newton_refine(struct newton *newton, const struct direction *direction,
                              struct reach *reach);
/* What would have given a solve a better accuracy. */
struct regularization adapted(struct regularization regularization, struct accuracy accuracy);

#endif
