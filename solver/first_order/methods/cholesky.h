/* Factors R (A D A' + S) R + shift I with CHOLMOD, for diagonal D, S and R. The factorization is
 * simplicial: it calls no BLAS, whose threads would be outside the solver's control. */
#ifndef SADDLE_FIRST_ORDER_METHODS_CHOLESKY_H
#define SADDLE_FIRST_ORDER_METHODS_CHOLESKY_H

#include "first_order/lagrangian/problem.h"

struct cholesky;

/* In the units of a problem's work. */
struct cholesky_cost {
    int64_t solve, factor;
};

/* Orders the rows for `problem`, which must outlive the result. Leaves NULL if a predicted cost is
 * above `most`. False if out of memory. */
bool cholesky_analyze(struct cholesky **result, const struct problem *problem,
                      struct cholesky_cost most);
struct cholesky_cost cholesky_cost(const struct cholesky *cholesky);

/* False if out of memory. If rounding makes a pivot negative, the shift is raised. */
bool cholesky_factor(struct cholesky *cholesky, const double *column_scales,
                     const double *slack_scales, const double *row_factors, double shift);
/* solution = R (the factored matrix)^-1 R rhs. */
void cholesky_solve(struct cholesky *cholesky, const double *row_factors, const double *rhs,
                    double *solution);
void cholesky_free(struct cholesky *cholesky);

#endif
