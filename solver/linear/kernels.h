/* The products Ax and A'y, which are where a first-order solve spends its time.
 *
 * They are limited by memory and not by arithmetic. So the matrix is stored in slices of eight
 * lines that a vector instruction reads together (sliced.h), and a pass does the product and all
 * that a method does with it, such as
 *
 *     x+ = clamp(x - step (c - A'y), lower, upper),
 *
 * while the numbers are in registers. loops.h has each pass once, and is compiled for every
 * instruction set. A line is computed by one thread in one order, so the number of threads cannot
 * change a bit. */
#ifndef SADDLE_LINEAR_KERNELS_H
#define SADDLE_LINEAR_KERNELS_H

#include "linear/sliced.h"

/* Precedes a loop whose count is a small constant, once its function is inlined. */
#define UNROLLED _Pragma("GCC unroll 8")

/* Where a slice finds its costs and bounds: in its own place, or at an earlier slice with the same
 * ones, which is still in the cache. Most models repeat a few values, and passes are bound by
 * memory. */
struct data_offsets {
    int32_t cost, lower, upper;
};

/* With p the product of a line with `in`, and w the line's element of `center`:
 *
 *   primal   w+ = clamp(w - step scale (cost - p), lower, upper)
 *   dual     w+ = max(w + s (lower - p), min(0, w + s (upper - p))),   s = step scale
 *
 * Outputs that are NULL are not written. They may alias `center`, but not `in`. */
struct pass {
    const double *in;
    const double *cost, *lower, *upper, *scale;
    const struct data_offsets *offsets; /* by slice */
    double step;
    const double *center;
    const double *pull; /* if set, w = pull + keep (center - pull) */
    double keep;
    double *out;       /* w+ */
    double *change;    /* w+ - w */
    double *sum;       /* accumulates w+ */
    double *reflected; /* 2 w+ - w; with `anchor`, anchor + anchor_keep (that - anchor) */
    const double *anchor;
    double anchor_keep;
};

/* For `count` lines. `cost` may be NULL. Tell success by `pool->failed`. */
struct data_offsets *find_data_offsets(struct pool *pool, int32_t count, const double *cost,
                                       const double *lower, const double *upper, int threads);

typedef void kernel(const struct sliced *matrix, struct slices range, const struct pass *pass);

/* The dense kernel of ldl/ subtracts A B' from some scattered rows of some columns. Only the lower
 * triangle of the product is wanted, and what it does above that is not defined. */
enum {
    TILE_ROWS = 24, /* it may read so many numbers past the end of A */
    TILE_COLUMNS = 4
};

struct dense_update {
    const double *a; /* by columns, which are `stride` apart */
    int64_t stride;
    const double *b;      /* for each TILE_COLUMNS of its rows: so many numbers from each column */
    int32_t depth, count; /* the columns of A and B, and the rows of B */
    double *const *columns;
    const int32_t *places; /* in those, for each row of A; ascending */
    int32_t begin, end;    /* the rows of A that are used */
};

struct kernels {
    kernel *primal, *dual;
    kernel *product;      /* out = p, or cost - p if there is a cost */
    kernel *absolute_sum; /* out = sum of |entry| in */
    kernel *absolute_max; /* out = max of |entry| in, for in >= 0 */
    void (*subtract_product)(const struct dense_update *update);
    int set; /* enum kernel_set */
};

extern const struct kernels kernels_avx512, kernels_avx2, kernels_portable;

/* The kernels of an `enum kernel_set`, or NULL if this processor cannot run them. */
const struct kernels *kernels_select(int set);

/* Runs a kernel over a range of slices, with denormals flushed to zero. */
void kernel_apply(kernel *function, const struct sliced *matrix, struct slices range,
                  const struct pass *pass, int threads);

#endif
