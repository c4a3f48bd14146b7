/* The numbers of L D L', computed a supernode at a time from those before it, and solves with them.
 *
 * There is no pivoting. In exact arithmetic each pivot is at least what the caller has added to the
 * diagonal. One that rounding leaves far below that belongs to a row that depends on the earlier
 * ones, and is made so large that the row drops out of the solution. */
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
    /* The caller fills these before each factorization: the weights of the terms, by column of A,
     * and by position what is added to the diagonal, which has the sign of the pivot. A row's also
     * grows by `rounding` times its terms. */
    double *weights, *diagonal, rounding;
    double *pivots;
    /* For each thread, the place of each row in the panel that it is computing. */
    int32_t *places[MOST_FACTOR_THREADS];
    double *gathered; /* scratch for a panel's rows */
    struct pool pool;
};

/* False if out of memory; free it either way. */
bool factor_create(struct factor *factor, const struct tree *tree, const struct graph *graph,
                   const struct kernels *kernels);
void factor_free(struct factor *factor);

/* Does a bounded piece of a factorization, or begins the next one. Returns whether it is complete.
 * If memory for another thread runs out, it uses fewer. */
bool factor_advance(struct factor *factor, int threads);
/* In place, by position. */
void factor_solve(const struct factor *factor, double *vector);

#endif
