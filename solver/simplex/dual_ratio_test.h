/* How far the reduced costs can move along the pivot row, and which variable enters.
 *
 * Each nonbasic variable has a breakpoint, the step at which its reduced cost changes sign. One
 * with two near bounds can be passed by flipping it to the other, which uses up some of the leaving
 * variable's infeasibility. The step goes on while any is left (the bound-flipping test;
 * Koberstein, 2005). Breakpoints within the tolerance of each other count as one, and the largest
 * pivot among them is taken (Harris, 1973). */
#ifndef SADDLE_SIMPLEX_DUAL_RATIO_TEST_H
#define SADDLE_SIMPLEX_DUAL_RATIO_TEST_H

#include "simplex/tableau.h"

struct dual_breakpoint {
    int32_t variable;
    int32_t place; /* in the row */
    double slope;  /* the magnitude of its element */
    double slack;  /* its reduced cost, positive if feasible */
};

struct dual_choice {
    int32_t entering; /* -1 if nothing blocks the step */
    double pivot;
    int32_t flips; /* so many of the first breakpoints are passed */
};

struct dual_move {
    double sign;          /* of the step in move_along_row */
    double infeasibility; /* for flips to use up; 0 allows none */
    double least_pivot, tolerance;
    double longest; /* step */
};

/* `breakpoints` has room for the row. */
struct dual_choice dual_ratio_test(struct tableau *tableau, struct dual_move move,
                                   struct dual_breakpoint *breakpoints);

#endif
