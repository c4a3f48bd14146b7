/* Carries a factorization over to a matrix that has gained or lost rows and columns.
 *
 * A column that is not in B comes and goes for nothing. A row may go if its unit column is in B.
 * Its slot then stays on without names: that column takes up whatever the solves leave in the row,
 * and nothing else depends on it. A new row comes with its unit column in B. With a' as its entries
 * in the other columns of B, that adds the row a'U^-1 to L, just as a replacement adds one. */
#ifndef SADDLE_LINEAR_LU_CARRY_H
#define SADDLE_LINEAR_LU_CARRY_H

#include "linear/lu/lu.h"

/* `to` is newly created. The two lists have the new number of each of the old rows and columns, or
 * -1. Afterwards `from` can only be freed. Returns false, and does nothing, if `to` lacks the
 * slots. Each new row must then be added, in order, unless the caller begins a new factorization.
 */
bool lu_carry_over(struct lu *to, struct lu *from, const int32_t *row_numbers,
                   const int32_t *column_numbers);
/* `entries` is by column, and may include those that are not in B. Requires that the factors are
 * not stale. False if out of memory. */
bool lu_add_row(struct lu *lu, int32_t row, const struct sparse_vector *entries);

#endif
