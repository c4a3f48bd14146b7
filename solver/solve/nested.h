/* The ordinary solve, in the form in which a search has its LPs solved. */
#ifndef SADDLE_SOLVE_NESTED_H
#define SADDLE_SOLVE_NESTED_H

#include "integer/lp_solver.h"

extern const struct lp_solver NESTED_SOLVER;

#endif
