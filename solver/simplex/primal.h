/* The primal simplex method. The values stay feasible. Each step moves a nonbasic variable whose
 * reduced cost has the wrong sign, until it or a basic variable meets a bound.
 *
 * The entering variable is chosen by Devex (Harris, 1973): its weight estimates the squared length
 * of its edge in the variables of a reference set, which is renewed when the estimates drift. */
#ifndef SADDLE_SIMPLEX_PRIMAL_H
#define SADDLE_SIMPLEX_PRIMAL_H

#include "simplex/pricing.h"

/* The weights of the basic variables are the dual method's, and stay. */
void primal_reset_weights(struct tableau *tableau);
/* Computes x and d anew, with bounds shifted where that is needed. */
void primal_refresh(struct tableau *tableau, struct pricing *pricing);
/* Leaves its candidate in `entering`. A ray is that variable's move, with the column's. */
enum step primal_step(struct tableau *tableau, struct pricing *pricing, int32_t *entering);

struct primal_move {
    double sign; /* of the step in move_along_column */
    double least_pivot, tolerance;
    double longest; /* step */
};

struct primal_choice {
    int32_t leaving; /* -1 if nothing blocks the longest step */
    bool at_upper;
    double pivot;
    double length; /* negative if the leaving variable is already past its bound */
};

/* Of the basic variables that meet a bound within the tolerance of the first, takes the one with
 * the largest element in the column. */
struct primal_choice primal_ratio_test(struct tableau *tableau, struct primal_move move);

#endif
