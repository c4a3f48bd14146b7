/* The last stage of a factorization: once the active submatrix has filled in, it is copied to an
 * array and eliminated with partial pivoting, a panel of columns at a time. */
#ifndef SADDLE_LINEAR_LU_DENSE_H
#define SADDLE_LINEAR_LU_DENSE_H

#include "linear/lu/markowitz.h"

/* Begins zeroed. */
struct dense_block {
    int32_t rows, columns;
    int32_t *row_names, *column_names; /* their numbers in the elimination */
    double *values;                    /* by columns; the first `pivots` hold L and U */
    int32_t pivots, next_column;
    struct pool pool;
};

bool is_worth_a_dense_block(const struct markowitz *active);
void dense_load(struct dense_block *block, struct elimination *elimination,
                struct markowitz *active);
/* Eliminates a panel. After the last it writes the factors, frees the block, and returns true. */
bool dense_step(struct dense_block *block, struct elimination *elimination);
void dense_free(struct dense_block *block);

#endif
