/* The numbers of L D L', computed a supernode at a time from those before it, and solves with them.
 *
 * There is no pivoting. The caller says which sign each pivot must have, and how small it may be
 * before it is nothing but rounding. Such a pivot belongs to a row that depends on the earlier ones,
 * and is made so large that the row drops out of the solution. */
#ifndef SADDLE_LINEAR_LDL_FACTOR_H
#define SADDLE_LINEAR_LDL_FACTOR_H

#include "linear/kernels.h"
#include "linear/ldl/supernodes.h"

enum {
    MOST_FACTOR_THREADS = 16
};

struct factor {
    struct supernodes layout;
    const struct kernels *kernels;
    int32_t size, next_batch;
    double *values;
    /* By position. The caller fills the first two before each factorization. */
    double *diagonal, *least_pivots; /* the latter with their signs */
    double *pivots;
    /* For each thread, the place of each row in the panel that it is computing. */
    int32_t *places[MOST_FACTOR_THREADS];
    double *gathered; /* scratch for a panel's rows */
    struct pool pool;
};

/* False if out of memory; free it either way. */
bool factor_create(struct factor *factor, const struct tree *tree, const struct sparse *matrix,
                   const struct kernels *kernels);
void factor_free(struct factor *factor);

/* Does a bounded piece of a factorization, or begins the next one. Returns whether it is complete.
 * If memory for another thread runs out, it uses fewer. */
bool factor_advance(struct factor *factor, int threads);
/* In place, by position. */
void factor_solve(const struct factor *factor, double *vector);

#endif
