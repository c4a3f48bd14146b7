#include "model/sparse.h"

#include "support/numeric.h"
#include "support/parallel.h"

#include <omp.h>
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

/* Both fill the lines in [first, end) of the transpose, with `cursors` one place ahead of its
 * starts. */
static void count_entries(const struct sparse *matrix, int64_t *cursors, int32_t first, int32_t end)
{
    const int32_t *indices = matrix->indices;
    for (int64_t k = 0, entries = matrix->starts[matrix->lines]; k < entries; k++)
        if (indices[k] >= first && indices[k] < end)
            cursors[indices[k] + 1]++;
}

static void move_entries(struct sparse matrix, struct sparse out, int64_t *cursors, int32_t first,
                         int32_t end)
{
    enum {
        AHEAD = 32
    };
    int64_t last = matrix.starts[matrix.lines] - 1;
    for (int32_t i = 0; i < matrix.lines; i++) {
        for (int64_t k = matrix.starts[i], line_end = matrix.starts[i + 1]; k < line_end; k++) {
            int32_t j = matrix.indices[k], later = matrix.indices[fewer(k + AHEAD, last)];
            if (later >= first && later < end)
                __builtin_prefetch(cursors + later);
            if (j < first || j >= end)
                continue;
            int64_t to = cursors[j]++;
            out.indices[to] = i;
            out.values[to] = matrix.values[k];
        }
    }
}

/* Each thread reads everything and writes only its own lines. */
void sparse_transpose(const struct sparse *matrix, struct sparse *out, int threads)
{
    int64_t *cursors = out->starts + 1, width = matrix->width;
    memset(out->starts, 0, ((size_t)width + 2) * sizeof *out->starts);
#pragma omp parallel num_threads(threads_for(threads, matrix->starts[matrix->lines] / 16))
    {
        struct range own = nth_share(width, omp_get_thread_num(), omp_get_num_threads());
        int32_t first = (int32_t)own.begin, end = (int32_t)own.end;
        count_entries(matrix, cursors, first, end);
#pragma omp barrier
#pragma omp single
        for (int32_t j = 0; j < width; j++)
            cursors[j + 1] += cursors[j];
        move_entries(*matrix, *out, cursors, first, end);
    }
}

struct sparse sparse_transposed(struct pool *pool, const struct sparse *matrix)
{
    struct sparse out =
        sparse_create(pool, matrix->width, matrix->lines, matrix->starts[matrix->lines]);
    if (!pool->failed)
        sparse_transpose(matrix, &out, 1);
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
