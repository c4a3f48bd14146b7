/* Solves the augmented system of a matrix A, for positive diagonals H and S that change:
 *
 *     [ -H  A' ] [u]   [f]
 *     [  A  S  ] [v] = [g]
 *
 * It is quasi-definite, so any symmetric order has an L D L' (Vanderbei, 1995). The short columns
 * of A come first, as in the normal equations, which keeps the pivots of dependent rows from
 * spoiling them. The long ones would fill those in, and are ordered with the rows (graph.h): by
 * AMD, and if that factor is dear also by nested dissection, and the cheaper order is kept.
 *
 * So a system is ordered, which prices it (tree.h), then laid out, which spends its memory
 * (supernodes.h), and then factored any number of times (factor.h). Vectors have an element for
 * each column and then for each row. No result depends on the number of threads. */
#ifndef SADDLE_LINEAR_LDL_LDL_H
#define SADDLE_LINEAR_LDL_LDL_H

#include "linear/dissection/dissection.h"
#include "linear/ldl/factor.h"

struct ldl {
    struct graph graph;
    struct tree tree; /* of the best order so far */
    struct dissection dissection;
    struct factor factor;
    double *permuted, *weighted; /* scratch, by position and by column */
    struct pool pool, edges;     /* the latter until it is laid out */
};

/* `by_columns` may have more lines than A has columns. Both must outlive the system. These and the
 * functions below are false if out of memory; free the system either way. */
bool ldl_create(struct ldl *ldl, const struct sparse *by_rows, const struct sparse *by_columns);
void ldl_free(struct ldl *ldl);

/* Orders it by AMD. The price is infinite if it is too large for that. */
bool ldl_order(struct ldl *ldl);
/* Takes the `tree.order` of an earlier analysis, which lists the graph's nodes. The price stays
 * infinite if that is no permutation. */
bool ldl_use_order(struct ldl *ldl, const int32_t *order);
/* What ordering it by AMD has cost, and what a dissection would. */
double ldl_ordering_work(const struct ldl *ldl);
double ldl_dissection_work(const struct ldl *ldl);
/* After ldl_order: tries a dissection too, a piece at a time, until `*done`. */
bool ldl_dissect(struct ldl *ldl, bool *done);

bool ldl_lay_out(struct ldl *ldl, const struct kernels *kernels);
/* Sets H and S. Each row's S is raised by `least_share` of the terms that go into its pivot, so
 * that rounding cannot cancel it. */
void ldl_set_diagonal(struct ldl *ldl, const double *diagonal, double least_share, int threads);
/* Then a piece at a time, until it returns true. */
static inline bool ldl_factor(struct ldl *ldl, int threads)
{
    return factor_advance(&ldl->factor, threads);
}
/* `solution` may be `right`. */
void ldl_solve(const struct ldl *ldl, const double *right, double *solution, int threads);

#endif
