#include "linear/lu/singletons.h"

#include "support/numeric.h"

#include <stdlib.h>

enum {
    AHEAD = 8,
    WORK_PER_ENTRY = 10,
    WORK_PER_ROW = 40
};

void singletons_create(struct singletons *singletons, struct pool *pool, int32_t rows,
                       int32_t most_columns)
{
    *singletons = (struct singletons){.row_counts = NEW_ARRAY(pool, int32_t, rows)};
    singletons->by_rows.starts = NEW_ARRAY(pool, int32_t, (int64_t)rows + 2);
    singletons->column_counts = NEW_ARRAY(pool, int32_t, most_columns);
    singletons->queue = NEW_ARRAY(pool, int32_t, more(rows, most_columns) + 1);
}

void singletons_free(struct singletons *singletons)
{
    free(singletons->by_rows.indices);
    free(singletons->by_rows.values);
}

static bool copy_by_rows(struct singletons *s, struct elimination *e)
{
    const struct sparse *matrix = e->matrix;
    struct lists *rows = &s->by_rows;
    int64_t entries = 0;
    memset(s->row_counts, 0, (size_t)e->rows * sizeof *s->row_counts);
    for (int32_t c = 0; c < e->columns; c++) {
        int64_t begin = matrix->starts[e->candidates[c]],
                end = matrix->starts[e->candidates[c] + 1];
        s->column_counts[c] = (int32_t)(end - begin);
        entries += end - begin;
        for (int64_t k = begin; k < end; k++)
            s->row_counts[matrix->indices[k]]++;
    }
    rows->count = 0;
    if (!lists_open(rows, entries))
        return false;
    int32_t *cursors = rows->starts + 1;
    for (int32_t i = 0; i < e->rows; i++)
        cursors[i + 1] = cursors[i] + s->row_counts[i];
    for (int32_t c = 0; c < e->columns; c++) {
        int64_t end = matrix->starts[e->candidates[c] + 1];
        for (int64_t k = matrix->starts[e->candidates[c]]; k < end; k++) {
            int32_t place = cursors[matrix->indices[k]]++;
            rows->indices[place] = c;
            rows->values[place] = matrix->values[k];
        }
    }
    e->work += WORK_PER_ENTRY * entries + WORK_PER_ROW * (int64_t)e->rows;
    return true;
}

/* The pivot's row becomes a row of U, which may leave other columns with one entry. */
static void eliminate_column_singletons(struct singletons *s, struct elimination *e)
{
    const struct sparse *matrix = e->matrix;
    const struct lists *rows = &s->by_rows;
    int32_t queued = 0;
    for (int32_t c = 0; c < e->columns; c++) {
        s->queue[queued] = c;
        queued += s->column_counts[c] == 1;
    }
    for (int32_t next = 0; next < queued; next++) {
        int32_t column = s->queue[next];
        /* The queue leads all over the matrix. */
        int64_t ahead = matrix->starts[e->candidates[s->queue[fewer(next + AHEAD, queued - 1)]]];
        __builtin_prefetch(matrix->indices + ahead);
        __builtin_prefetch(matrix->values + ahead);
        if (s->column_counts[column] != 1)
            continue;
        int64_t at = matrix->starts[e->candidates[column]];
        while (e->row_slots[matrix->indices[at]] != UNPIVOTED)
            at++;
        int32_t row = matrix->indices[at];
        if (fabs(matrix->values[at]) < e->rule.least)
            continue;
        if (!open_pivot(e, row, column, matrix->values[at], 0, s->row_counts[row]))
            return;
        for (int32_t k = rows->starts[row], end = rows->starts[row + 1]; k < end; k++) {
            int32_t other = rows->indices[k];
            if (other == column)
                continue;
            lists_add(e->upper, other, rows->values[k]);
            s->queue[queued] = other;
            queued += --s->column_counts[other] == 1;
        }
    }
}

static double largest_left(const struct elimination *e, int32_t column)
{
    const struct sparse *matrix = e->matrix;
    double largest = 0;
    int64_t end = matrix->starts[e->candidates[column] + 1];
    for (int64_t k = matrix->starts[e->candidates[column]]; k < end; k++)
        if (e->row_slots[matrix->indices[k]] == UNPIVOTED)
            largest = larger(largest, fabs(matrix->values[k]));
    return largest;
}

/* The pivot's column becomes a column of L, which may leave other rows with one entry. */
static void eliminate_row_singletons(struct singletons *s, struct elimination *e)
{
    const struct sparse *matrix = e->matrix;
    const struct lists *rows = &s->by_rows;
    int32_t queued = 0;
    for (int32_t i = 0; i < e->rows; i++) {
        s->queue[queued] = i;
        queued += s->row_counts[i] == 1 && e->row_slots[i] == UNPIVOTED;
    }
    for (int32_t next = 0; next < queued; next++) {
        int32_t row = s->queue[next], at = rows->starts[row];
        if (s->row_counts[row] != 1)
            continue;
        while (e->column_slots[rows->indices[at]] != UNPIVOTED)
            at++;
        int32_t column = rows->indices[at];
        double pivot = rows->values[at];
        if (fabs(pivot) < larger(e->rule.least, e->rule.threshold * largest_left(e, column)))
            continue;
        if (!open_pivot(e, row, column, pivot, s->column_counts[column], 0))
            return;
        int64_t end = matrix->starts[e->candidates[column] + 1];
        for (int64_t k = matrix->starts[e->candidates[column]]; k < end; k++) {
            int32_t other = matrix->indices[k];
            if (e->row_slots[other] != UNPIVOTED)
                continue;
            lists_add(e->lower, other, matrix->values[k] / pivot);
            s->queue[queued] = other;
            queued += --s->row_counts[other] == 1;
        }
    }
}

void eliminate_singletons(struct singletons *singletons, struct elimination *elimination)
{
    elimination->failed = !copy_by_rows(singletons, elimination);
    if (!elimination->failed)
        eliminate_column_singletons(singletons, elimination);
    if (!elimination->failed)
        eliminate_row_singletons(singletons, elimination);
}
