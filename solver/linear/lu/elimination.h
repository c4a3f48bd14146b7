/* What the three stages of a factorization share: the pivots so far, and the factors that they have
 * produced. Columns are numbered by their place among the candidates. */
#ifndef SADDLE_LINEAR_LU_ELIMINATION_H
#define SADDLE_LINEAR_LU_ELIMINATION_H

#include "linear/lu/triangle.h"
#include "model/sparse.h"

enum {
    UNPIVOTED = -1,
    DEPENDENT = -2 /* a column with nothing left to pivot on */
};

struct pivot_rule {
    double threshold; /* a pivot is at least this share of the largest entry left in its column */
    double least;     /* and at least this */
};

struct elimination {
    const struct sparse *matrix; /* by columns */
    const int32_t *candidates;   /* its columns to choose from */
    int32_t rows, columns;
    struct pivot_rule rule;
    int32_t *row_slots, *column_slots; /* or one of the two constants above */
    double *pivots;                    /* by slot */
    struct lists *lower, *upper;       /* a column of L and a row of U for each slot */
    int64_t work;
    bool failed; /* out of memory */
};

/* Opens the next slot's column of L and row of U, with room for so many entries. */
static inline bool open_pivot(struct elimination *e, int32_t row, int32_t column, double pivot,
                              int32_t lower_length, int32_t upper_length)
{
    int32_t slot = e->lower->count;
    e->row_slots[row] = e->column_slots[column] = slot;
    e->pivots[slot] = pivot;
    e->failed =
        e->failed || !lists_open(e->lower, lower_length) || !lists_open(e->upper, upper_length);
    return !e->failed;
}

#endif
