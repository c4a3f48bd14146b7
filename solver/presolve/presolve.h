/* Makes an LP smaller, and maps points between the two. Rows and columns keep their numbers.
 *
 * Each reduction has a file, such as singleton_row.c, which turns l <= a x_j <= u into bounds on
 * x_j. It notes what it did on a stack. Postsolve undoes the stack from the top, and each undo
 * gives the removed rows and columns values of x and y for which c - A'y has the right signs. Given
 * a basis, it also gives them statuses, with one more basic variable for each row that comes back.
 *
 * With integer columns it makes only the reductions that keep them whole, and then only x is of
 * use.
 *
 * Presolve never decides a status. What looks infeasible or unbounded stays in the LP and is
 * reported as a suspect, for the caller to prove on the user's model. Dependent equalities stay
 * too: they cost first-order methods nothing, and removing them can ruin the conditioning. */
#ifndef SADDLE_PRESOLVE_PRESOLVE_H
#define SADDLE_PRESOLVE_PRESOLVE_H

#include "model/embedding.h"

struct presolve;

/* A row or column whose unit vector, times `sign`, may be a ray. `sign` is 0 if there is none. */
struct suspect {
    int32_t index;
    double sign;
};

/* Copies the LP. The columns' units (model/units.h) and the rows' allowances (model/rounding.h)
 * must last until the last round. NULL if out of memory. */
struct presolve *presolve_create(const struct lp *lp, const struct sparse *rows,
                                 const double *column_units, const double *row_allowances,
                                 int threads);
/* Before the first step. The marks must last until the last round, and the bounds of those columns
 * must be whole. */
void presolve_keep_whole(struct presolve *presolve, const bool *is_integer);
/* One step of a round of reductions, in linear time. Sets `done` after the last. False if out of
 * memory. */
bool presolve_advance(struct presolve *presolve, bool *done, int threads);
/* The reduced LP, valid until presolve_release. Removed rows' bounds mean nothing. */
struct lp_part presolve_reduced(const struct presolve *presolve);
/* Frees all but what the maps below need. */
void presolve_release(struct presolve *presolve);
struct suspect presolve_suspect_row(const struct presolve *presolve);
struct suspect presolve_suspect_column(const struct presolve *presolve);

/* Turns a point of the original LP into one of the reduced LP, in place. */
void presolve_forward(const struct presolve *presolve, struct point point);
/* The reverse, in place, given the reduced LP's reduced costs and zeros wherever a row or column
 * was removed. With `ray`, x and y are directions, and the reduced costs are -A'y. */
void postsolve(const struct presolve *presolve, struct point point, double *reduced_costs,
               bool ray);
/* The same for a vertex. Removed rows must be marked as basic, and removed columns as free. */
void postsolve_vertex(const struct presolve *presolve, struct point point, double *reduced_costs,
                      struct basis basis);

void presolve_free(struct presolve *presolve);

#endif
