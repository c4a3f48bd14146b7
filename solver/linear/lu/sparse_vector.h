/* A vector as the list of its nonzero elements, in any order. */
#ifndef SADDLE_LINEAR_LU_SPARSE_VECTOR_H
#define SADDLE_LINEAR_LU_SPARSE_VECTOR_H

#include "support/memory.h"
#include "support/numeric.h"

struct sparse_vector {
    int32_t count;
    int32_t *indices;
    double *values;
};

/* Has room for one element more, so that a loop may write an element before it decides to keep it.
 * Tell success by `pool->failed`. */
static inline struct sparse_vector sparse_vector_create(struct pool *pool, int32_t length)
{
    struct sparse_vector vector = {.indices = NEW_ARRAY(pool, int32_t, (int64_t)length + 1)};
    vector.values = NEW_ARRAY(pool, double, (int64_t)length + 1);
    return vector;
}

static inline void sparse_vector_add(struct sparse_vector *vector, int32_t index, double value)
{
    vector->indices[vector->count] = index;
    vector->values[vector->count++] = value;
}

static inline double sparse_vector_at(const struct sparse_vector *vector, int32_t index)
{
    for (int32_t k = 0; k < vector->count; k++)
        if (vector->indices[k] == index)
            return vector->values[k];
    return 0;
}

static inline double sparse_vector_largest(const struct sparse_vector *vector)
{
    return largest_magnitude(vector->values, vector->count);
}

#endif
