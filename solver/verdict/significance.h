/* Tells the numbers of a point that matter from the noise around zero.
 *
 * A row whose bound is 0 may hold nothing but values that are still on their way to 0. Beside its
 * own terms it then looks badly violated, however accurate the point is. Its significance, between
 * 0 and 1, says how large its terms are beside the model's data, in a way that has no units:
 *
 *   - A row at a nonzero bound has significance 1, and so has a column at a nonzero bound.
 *   - A column has at least a row's significance, times its share of that row's terms.
 *   - A row has at least the significance of each nonzero column in it.
 *
 * So setting every column below some significance to 0 satisfies the rows below it exactly, and
 * changes each term of the others by no more than that share. The dual side is the mirror image,
 * with costs for bounds and multipliers for columns. */
#ifndef SADDLE_VERDICT_SIGNIFICANCE_H
#define SADDLE_VERDICT_SIGNIFICANCE_H

#include "verdict/user_matrix.h"

struct significance_input {
    const struct lp *lp;
    struct user_matrix matrix;
    struct sparse rows; /* of the matrix */
    const struct iterate *iterate;
    struct point terms; /* sum |a_ij y_i| for each column, and sum |a_ij x_j| for each row */
    const double *row_allowances; /* bounds up to these count as 0 */
};

/* Leaves each row's significance in `out.y`, and overwrites `out.x`. */
void row_significance(const struct significance_input *input, struct point out);
/* Leaves the significance of each column's reduced cost in `out.x`, and of each row's multiplier in
 * `out.y`. */
void column_significance(const struct significance_input *input, struct point out);

#endif
