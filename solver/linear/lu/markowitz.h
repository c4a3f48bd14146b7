/* The second stage of a factorization: Gaussian elimination on what the singletons have left, the
 * active submatrix. Each pivot passes the threshold, and among the few shortest rows and columns
 * has the least product of their other entries, which bounds its fill (Markowitz; Suhl and Suhl).
 */
#ifndef SADDLE_LINEAR_LU_MARKOWITZ_H
#define SADDLE_LINEAR_LU_MARKOWITZ_H

#include "linear/lu/singletons.h"

/* The rows or the columns of the active submatrix. Only columns have values. */
struct active_side {
    struct active_line {
        int64_t start;
        int32_t length, room;
        int32_t next, previous; /* among the lines of this length; -1 at the ends */
    } *lines;
    int32_t *first_of_length;
    int32_t *indices;
    double *values;
    int64_t used, index_capacity, value_capacity;
    int32_t count; /* of lines that have entries */
};

struct markowitz {
    struct active_side rows, columns;
    int64_t entries;
    double *largest; /* magnitude in each column */
    /* The pivot column by row: each multiplier, and its place in the column, counted from 1. */
    double *multipliers;
    int32_t *places;
    int32_t *last_updated; /* by place: the last column that had an entry in that row */
};

/* Tell success by `pool->failed`. Free it either way. */
void markowitz_create(struct markowitz *active, struct pool *pool, int32_t rows,
                      int32_t most_columns);
void markowitz_free(struct markowitz *active);
void markowitz_load(struct markowitz *active, struct elimination *elimination,
                    const struct singletons *singletons);
/* Eliminates a pivot, or drops a dependent column. Requires that there are entries left. */
void markowitz_step(struct markowitz *active, struct elimination *elimination);

#endif
