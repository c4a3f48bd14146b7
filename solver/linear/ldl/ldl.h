/* Solves the augmented system of a matrix A, for positive diagonals H and S that change:
 *
 *     [ -H  A' ] [u]   [f]
 *     [  A  S  ] [v] = [g]
 *
 * It is quasi-definite, so any symmetric order has an L D L' (Vanderbei, 1995). The short columns
 * of A come first, as in the normal equations, which keeps the pivots of dependent rows from
 * spoiling them. The long ones would fill those in, and are ordered with the rows (pattern.h).
 *
 * So a system is ordered, which prices it (ordering.h), then laid out, which spends its memory
 * (layout.h), and then factored any number of times (factor.h). It is quickest if A's rows and
 * columns are numbered along the order. Vectors have an element for each column and then for each
 * row. No result depends on the number of threads. */
#ifndef SADDLE_LINEAR_LDL_LDL_H
#define SADDLE_LINEAR_LDL_LDL_H

#include "linear/ldl/factor.h"
#include "support/parallel.h"

struct ldl {
    struct pattern pattern;
    struct factor factor;
    double *permuted; /* scratch, by position */
    struct pool pool;
};

/* It is laid out in these two steps. Both matrices must outlive the system. False if out of memory;
 * free it either way. */
bool ldl_create(struct ldl *ldl, const struct sparse *by_rows, const struct sparse *by_columns,
                struct line_order order, const struct kernels *kernels);
static inline bool ldl_complete(struct ldl *ldl, int threads)
{
    return layout_list_inputs(&ldl->factor.layout, &ldl->pattern, threads);
}
void ldl_free(struct ldl *ldl);

/* To factor it, fill these with 1 / H. */
static inline double *ldl_weights(const struct ldl *ldl)
{
    return ldl->factor.weights;
}
/* Then set S, to `shift` plus `of_rows` unless that is NULL. Each row's is raised by `least_share`
 * of the terms that go into its pivot, so that rounding cannot cancel it. */
void ldl_set_diagonal(struct ldl *ldl, const double *of_rows, double shift, double least_share,
                      int threads);
/* Then call this, until it returns true. */
static inline bool ldl_factor(struct ldl *ldl, int threads)
{
    return factor_advance(&ldl->factor, threads);
}

/* `solution` may be `right`. */
void ldl_solve(struct ldl *ldl, const double *right, double *solution, int threads);
/* The same in three parts, for a caller with work of its own between them. The first needs f / H in
 * the place of u. The second finds v, and the third finds u for some of the columns. */
void ldl_forward(struct ldl *ldl, const double *g, double *solution, int threads);
void ldl_backward(struct ldl *ldl, double *solution, int threads);
void ldl_solve_columns(const struct ldl *ldl, struct range columns, double *solution);

#endif
