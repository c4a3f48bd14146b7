/* Products with the matrix of the user's model. With several ranks each has the entries of some
 * rows, and every rank gets the whole result. No other file of this folder needs to know that. */
#ifndef SADDLE_VERDICT_USER_MATRIX_H
#define SADDLE_VERDICT_USER_MATRIX_H

#include "model/lp.h"
#include "model/sparse.h"

struct user_matrix {
    const struct saddle_model *model;
    const struct saddle_ranks *ranks; /* NULL until the model is dealt out */
    int threads;                      /* may change between calls */
};

/* Fills in Ax and c - A'y. `cost` may be NULL for none. */
void user_matrix_products(struct user_matrix matrix, const double *cost, struct iterate *iterate);
/* Writes sum |a_ij y_i| for each column to `terms.x`, and sum |a_ij x_j| for each row to `terms.y`.
 */
void user_matrix_terms(struct user_matrix matrix, struct point point, struct point terms);
/* After a pass over the rows that are here: makes each value the greatest that any rank has. */
void user_matrix_greatest(struct user_matrix matrix, double *values, int32_t count);
/* Gives every rank the point that the leader has. */
void user_matrix_share_point(struct user_matrix matrix, struct point point);

#endif
