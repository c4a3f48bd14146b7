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

enum {
    PER_CACHE_LINE = 8
};

static int32_t middle_bucket(const struct sparse *rows, int32_t i)
{
    int64_t begin = rows->starts[i], end = rows->starts[i + 1];
    return begin == end ? 0 : rows->indices[(begin + end) / 2] / PER_CACHE_LINE;
}

int32_t *rows_along_columns(struct pool *pool, const struct sparse *rows)
{
    int32_t buckets = rows->width / PER_CACHE_LINE + 1,
            *starts = NEW_ARRAY(pool, int32_t, buckets + 1);
    int32_t *order = NEW_ARRAY(pool, int32_t, rows->lines);
    if (pool->failed)
        return NULL;
    for (int32_t i = 0; i < rows->lines; i++)
        starts[middle_bucket(rows, i) + 1]++;
    for (int32_t bucket = 0; bucket < buckets; bucket++)
        starts[bucket + 1] += starts[bucket];
    for (int32_t i = 0; i < rows->lines; i++)
        order[starts[middle_bucket(rows, i)]++] = i;
    return order;
}
