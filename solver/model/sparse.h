/* A compressed sparse matrix as a list of lines, which are its rows or its columns. */
#ifndef SADDLE_MODEL_SPARSE_H
#define SADDLE_MODEL_SPARSE_H

#include "saddle.h"
#include "support/memory.h"

struct sparse {
    int32_t lines, width;
    int64_t *starts;
    int32_t *indices;
    double *values;
};

/* The model's rows, not copied. */
struct sparse model_rows(const struct saddle_model *model);

/* Tell success by `pool->failed`. */
struct sparse sparse_create(struct pool *pool, int32_t lines, int32_t width, int64_t nonzeros);
struct sparse sparse_transposed(struct pool *pool, const struct sparse *matrix);

static inline int64_t length_of(const struct sparse *matrix, int32_t line)
{
    return matrix->starts[line + 1] - matrix->starts[line];
}

static inline int64_t entries_of(const struct sparse *matrix)
{
    return matrix->starts[matrix->lines];
}

static inline double line_product(const struct sparse *matrix, int32_t line, const double *vector)
{
    double sum = 0;
    for (int64_t k = matrix->starts[line], end = matrix->starts[line + 1]; k < end; k++)
        sum += matrix->values[k] * vector[matrix->indices[k]];
    return sum;
}

/* Fills `out`, which has room, with each line's indices ascending. */
void sparse_transpose(const struct sparse *matrix, struct sparse *out, int threads);

/* The rows, sorted by their middle columns. Rows that stand together then read the same parts of x,
 * and columns that stand together the same parts of y. NULL if out of memory. */
int32_t *rows_along_columns(struct pool *pool, const struct sparse *rows);

#endif
