/* A sparse triangular matrix that can grow by a line at a time, and the two solves with it.
 *
 * Its rows and columns are numbered in the order of their pivots, and such a number is a slot. Line
 * k holds the entries between slot k and the earlier slots: it is a row of L, or a column of U. The
 * diagonal is kept elsewhere. So one forward sweep solves with L or with U', and one backward sweep
 * with U or with L'.
 *
 * Right-hand sides and solutions are often very sparse (Hall and McKinnon, 2005). A sweep therefore
 * finds the next nonzero in a bitmap, until it has done so much work that a plain loop is cheaper.
 */
#ifndef SADDLE_LINEAR_LU_TRIANGLE_H
#define SADDLE_LINEAR_LU_TRIANGLE_H

#include "linear/lu/marks.h"
#include "linear/lu/sparse_vector.h"

/* Results below this are taken to be cancellations, so the matrix must be scaled to about 1. */
#define NEGLIGIBLE 1e-14

/* Lists of entries, one after the other. */
struct lists {
    int32_t *starts, *indices;
    double *values;
    int32_t count;
    int64_t index_capacity, value_capacity;
};

struct triangle {
    struct lists lines;
    /* The same entries by their earlier slot: for the lines of the factorization as a transpose,
     * and for those that were added since as linked lists. */
    struct lists transposed;
    int32_t *first_links;
    struct link {
        int32_t next, line;
        double value;
    } *links;
    int64_t link_capacity;
    int32_t link_count;
};

/* The vector of a solve, by slot. It is all zeros between solves. */
struct sweep {
    double *values;
    struct marks marks; /* unless `is_dense`, each element that may be nonzero */
    bool is_dense;
    int64_t work, work_in_added_lines;
};

static inline void sweep_add(struct sweep *sweep, int32_t slot, double value)
{
    sweep->values[slot] += value;
    mark(sweep->marks, (uint32_t)slot);
}

static inline int32_t lists_entries(const struct lists *lines)
{
    return lines->starts[lines->count];
}

/* Opens a line with room for `length` entries. False if out of memory. */
bool lists_open(struct lists *lines, int64_t length);

static inline void lists_add(struct lists *lines, int32_t index, double value)
{
    int32_t k = lines->starts[lines->count]++;
    lines->indices[k] = index;
    lines->values[k] = value;
}

/* Tell success by `pool->failed`. Free it either way. */
void triangle_create(struct triangle *triangle, struct pool *pool, int32_t most_slots);
void triangle_free(struct triangle *triangle);

/* A factorization fills `transposed` under numbers of its own. This maps those to `slots`, drops
 * the entries whose slot is negative, and derives the lines. False if out of memory. */
bool triangle_finish(struct triangle *triangle, const int32_t *slots);
/* False if out of memory. */
bool triangle_add_line(struct triangle *triangle, const struct sparse_vector *line);
/* Removes the line that was added last. */
void triangle_remove_line(struct triangle *triangle);

/* Each sweep multiplies an element by its `reciprocals`, which may be NULL for a diagonal of ones.
 * The forward one leaves its result in the sweep, and lists it in `out`. */
void sweep_forward(const struct triangle *triangle, const double *reciprocals, struct sweep *sweep,
                   struct sparse_vector *out);
/* Moves the result to `out`, by the slots' `names`. A negative name leaves its element out. */
void sweep_backward(const struct triangle *triangle, const double *reciprocals,
                    const int32_t *names, struct sweep *sweep, struct sparse_vector *out);
/* In place of a backward sweep: clears what the forward one has listed. */
void sweep_clear(struct sweep *sweep, const struct sparse_vector *listed, int32_t slots);

#endif
