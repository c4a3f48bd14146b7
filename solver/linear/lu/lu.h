/* A sparse LU factorization of a square choice B of a matrix's columns, which can follow B as its
 * columns are replaced one by one.
 *
 * The factorization is given candidates, as many or as few as the caller has. It keeps as many as
 * are independent, and fills up with unit columns, so B is never singular. It runs in three stages,
 * singletons.h, markowitz.h and dense.h, and in pieces, so that the caller can pause.
 *
 * A replacement is Forrest and Tomlin's. The old column's slot (triangle.h) is retired by setting
 * its pivot's reciprocal to 0. The new column takes a new slot, with one more column of U, the
 * spike, and one more row of L, which eliminates the retired row of U. No entry is ever moved.
 *
 * Solutions are indexed by the matrix's own column numbers. */
#ifndef SADDLE_LINEAR_LU_LU_H
#define SADDLE_LINEAR_LU_LU_H

#include "linear/lu/dense.h"

enum lu_progress {
    LU_WORKING,
    LU_DONE,
    LU_TOO_LARGE,
    LU_NO_MEMORY
};

/* Of the factors, with their copy by rows and the active part from which they come, and of the
 * updates. */
enum {
    LU_BYTES_PER_ENTRY = 40,
    LU_BYTES_PER_ADDED_ENTRY = 3 * sizeof(int32_t) + 2 * sizeof(double)
};

struct lu {
    const struct sparse *matrix;
    int32_t rows, most_updates;
    int64_t most_entries; /* in the factors; the caller may lower it */
    /* A piece ends when the factors are about to outgrow `room`, which is then raised. That is at
     * first the matrix's entries, in every factorization, so that its pieces are always the same.
     */
    int64_t room, most_room;
    int64_t added_room, most_added; /* for the updates; the caller may lower the second */

    struct triangle lower, upper;
    double *reciprocals;               /* of the pivots, by slot */
    int32_t *slot_rows, *slot_columns; /* an added slot has no row, and a retired one no column */
    int32_t *row_slots, *column_slots; /* -1 for a column that is not in B */
    int32_t first_filled;              /* the first slot that was left to a unit column */
    int64_t factor_work;               /* what the last factorization took */
    /* By the slot that a replacement has added: what it has retired. */
    struct retirement {
        int32_t slot, column;
        double reciprocal;
    } *retirements;

    struct sweep sweep;
    /* Half-way results: L \ a for the entering column, U' \ e for the leaving one, and any other.
     */
    struct sparse_vector spike, eliminator, halfway;

    enum {
        LU_SINGLETONS,
        LU_MARKOWITZ,
        LU_DENSE
    } stage;
    struct elimination elimination;
    struct singletons singletons;
    struct markowitz active;
    struct dense_block dense;
    struct pool pool;
};

/* `matrix` is by columns, and its last ones are multiples of the unit vectors, in order. False if
 * out of memory; free it either way. */
bool lu_create(struct lu *lu, const struct sparse *matrix, int32_t most_candidates);
void lu_free(struct lu *lu);

/* Starts a factorization. Of two singletons in one row, the earlier candidate is kept. The list
 * must last until lu_factor has returned something other than LU_WORKING. */
void lu_begin(struct lu *lu, const int32_t *candidates, int32_t count, struct pivot_rule rule);
enum lu_progress lu_factor(struct lu *lu);

/* The memory that the factors and the updates need, each beyond that for as many entries as the
 * matrix has. It rises one piece before it is spent. */
static inline int64_t lu_extra_bytes(const struct lu *lu)
{
    int64_t own = lu->matrix->starts[lu->matrix->lines];
    return LU_BYTES_PER_ENTRY * (lu->most_room - own) +
           LU_BYTES_PER_ADDED_ENTRY * (lu->added_room - own);
}

static inline bool lu_has_column(const struct lu *lu, int32_t column)
{
    return lu->column_slots[column] >= 0;
}

static inline int32_t lu_updates(const struct lu *lu)
{
    return lu->upper.lines.count - lu->upper.transposed.count;
}

/* Solve B x = b and B'y = c. An index may be repeated on the right, and `out` may be the same. */
void lu_solve(struct lu *lu, const struct sparse_vector *by_row, struct sparse_vector *out);
void lu_solve_transposed(struct lu *lu, const struct sparse_vector *by_column,
                         struct sparse_vector *out);

/* Adds a multiple of a vector to the b of the next lu_solve, which must follow at once. */
void lu_add_to_right_side(struct lu *lu, const struct sparse_vector *by_row, double factor);

/* These prepare a replacement. The first also solves with the entering column on the right, and the
 * second gives the leaving column's row of B's inverse. Each takes half the time if `out` is NULL.
 */
void lu_solve_entering(struct lu *lu, int32_t column, struct sparse_vector *out);
void lu_solve_leaving(struct lu *lu, int32_t column, struct sparse_vector *out);
/* The element that those two solutions have in common, computed a third way. */
double lu_pivot(struct lu *lu);
/* Requires both to be prepared, and factors that are not stale. False if out of memory. */
bool lu_replace(struct lu *lu, int32_t leaving, int32_t entering, double pivot);
/* Takes back the last replacement. */
void lu_take_back(struct lu *lu);

/* Whether the updates have cost as much as a new factorization would, with `other_work` on top, or
 * have used up their room. */
bool lu_is_stale(const struct lu *lu, int64_t other_work);
/* Whether most of a new L lies in rows that were filled up with unit columns. A factorization that
 * is given those columns takes them first, and has none of that. */
bool lu_is_mostly_filling(const struct lu *lu);
/* The work since the last call, in entries touched. */
int64_t lu_take_work(struct lu *lu);

#endif
