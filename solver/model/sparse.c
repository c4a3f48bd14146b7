#include "model/sparse.h"

#include <string.h>

struct sparse model_rows(const struct saddle_model *model)
{
    return (struct sparse){model->rows, model->columns, model->row_starts, model->entry_columns,
                           model->entry_values};
}

struct sparse sparse_create(struct pool *pool, int32_t lines, int32_t width, int64_t nonzeros)
{
    struct sparse matrix = {.lines = lines, .width = width};
    matrix.starts = NEW_ARRAY(pool, int64_t, (int64_t)lines + 2);
    matrix.indices = NEW_ARRAY(pool, int32_t, nonzeros);
    matrix.values = NEW_ARRAY(pool, double, nonzeros);
    return matrix;
}

void sparse_transpose(const struct sparse *matrix, struct sparse *out)
{
    /* Counted one place ahead, so that the cursors end up as the starts. */
    int64_t *cursor = out->starts + 1;
    memset(out->starts, 0, ((size_t)matrix->width + 2) * sizeof *out->starts);
    for (int64_t k = 0; k < matrix->starts[matrix->lines]; k++)
        cursor[matrix->indices[k] + 1]++;
    for (int32_t j = 0; j < matrix->width; j++)
        cursor[j + 1] += cursor[j];
    for (int32_t i = 0; i < matrix->lines; i++) {
        for (int64_t k = matrix->starts[i], end = matrix->starts[i + 1]; k < end; k++) {
            int64_t to = cursor[matrix->indices[k]]++;
            out->indices[to] = i;
            out->values[to] = matrix->values[k];
        }
    }
}

struct sparse sparse_transposed(struct pool *pool, const struct sparse *matrix)
{
    struct sparse out =
        sparse_create(pool, matrix->width, matrix->lines, matrix->starts[matrix->lines]);
    if (!pool->failed)
        sparse_transpose(matrix, &out);
    return out;
}
