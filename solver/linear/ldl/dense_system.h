/* A small dense symmetric system, solved by L D L' without pivoting. That is sound if it is
 * quasi-definite. No result depends on the number of threads. */
#ifndef SADDLE_LINEAR_LDL_DENSE_SYSTEM_H
#define SADDLE_LINEAR_LDL_DENSE_SYSTEM_H

#include "linear/kernels.h"

struct dense_system {
    const struct kernels *kernels;
    int32_t size; /* the caller may lower it */
    int64_t stride;
    double *values, *pivots;
    int32_t *counting; /* 0, 1, 2 and so on */
};

/* Tell success by `pool->failed`. */
struct dense_system dense_system_create(struct pool *pool, int32_t size,
                                        const struct kernels *kernels);

/* The caller fills each column from the diagonal down, before each factorization. */
static inline double *dense_column(const struct dense_system *system, int32_t column)
{
    return system->values + column * system->stride;
}

void dense_factor(const struct dense_system *system, int threads);
/* In place. */
void dense_solve(const struct dense_system *system, double *vector);

#endif
