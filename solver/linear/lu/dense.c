#include "linear/lu/dense.h"

#include "support/numeric.h"

/* A block is dense from this share of nonzeros on. */
#define DENSE_SHARE 0.3
enum {
    FEWEST_LINES = 16,
    PANEL = 16
};

bool is_worth_a_dense_block(const struct markowitz *active)
{
    double rows = active->rows.count, columns = active->columns.count;
    return smaller(rows, columns) >= FEWEST_LINES &&
           (double)active->entries >= DENSE_SHARE * rows * columns;
}

/* Short lines come first, which keeps some of the zeros. */
static void list_by_length(const struct active_side *side, int32_t *names)
{
    for (int32_t length = 1, count = 0; count < side->count; length++)
        for (int32_t line = side->first_of_length[length]; line >= 0; line = side->lines[line].next)
            names[count++] = line;
}

static double *column_of(const struct dense_block *block, int32_t column)
{
    return block->values + (int64_t)column * block->rows;
}

void dense_load(struct dense_block *block, struct elimination *e, struct markowitz *active)
{
    *block = (struct dense_block){.rows = active->rows.count, .columns = active->columns.count};
    block->row_names = NEW_ARRAY(&block->pool, int32_t, block->rows);
    block->column_names = NEW_ARRAY(&block->pool, int32_t, block->columns);
    block->values = NEW_ARRAY(&block->pool, double, (int64_t)block->rows * block->columns);
    e->failed = block->pool.failed;
    if (e->failed)
        return;
    list_by_length(&active->rows, block->row_names);
    list_by_length(&active->columns, block->column_names);
    for (int32_t i = 0; i < block->rows; i++)
        active->places[block->row_names[i]] = i;
    for (int32_t j = 0; j < block->columns; j++) {
        const struct active_line *line = &active->columns.lines[block->column_names[j]];
        double *column = column_of(block, j);
        for (int64_t k = line->start; k < line->start + line->length; k++)
            column[active->places[active->columns.indices[k]]] = active->columns.values[k];
    }
    for (int32_t i = 0; i < block->rows; i++)
        active->places[block->row_names[i]] = 0;
    e->work += 10 * (int64_t)block->rows * block->columns;
}

/* Applies the four pivots from `first` on to a column, in one pass over it. */
static int64_t apply_four_pivots(const struct dense_block *block, int32_t first,
                                 double *restrict column)
{
    const double *a = column_of(block, first), *b = a + block->rows, *c = b + block->rows,
                 *d = c + block->rows;
    double p = column[first];
    double q = column[first + 1] -= p * a[first + 1];
    double r = column[first + 2] -= p * a[first + 2] + q * b[first + 2];
    double s = column[first + 3] -= p * a[first + 3] + q * b[first + 3] + r * c[first + 3];
    if (p == 0 && q == 0 && r == 0 && s == 0)
        return 1;
#pragma omp simd
    for (int32_t i = first + 4; i < block->rows; i++)
        column[i] -= (p * a[i] + q * b[i]) + (r * c[i] + s * d[i]);
    return block->rows - first;
}

static int64_t apply_pivot(const struct dense_block *block, int32_t pivot, double *restrict column)
{
    const double *multipliers = column_of(block, pivot);
    double factor = column[pivot];
#pragma omp simd
    for (int32_t i = pivot + 1; i < block->rows; i++)
        column[i] -= factor * multipliers[i];
    return (block->rows - pivot) / 2;
}

static void swap_rows(struct dense_block *block, int32_t a, int32_t b)
{
    int32_t name = block->row_names[a];
    block->row_names[a] = block->row_names[b];
    block->row_names[b] = name;
    for (int32_t j = 0; j < block->columns; j++) {
        double *column = column_of(block, j), value = column[a];
        column[a] = column[b];
        column[b] = value;
    }
}

/* Makes a column that has had all earlier pivots the next pivot column, unless it is dependent. */
static void pivot_in_column(struct dense_block *block, struct elimination *e, int32_t j)
{
    const double *column = column_of(block, j);
    int32_t pivots = block->pivots, best = pivots;
    for (int32_t i = pivots; i < block->rows; i++)
        best = fabs(column[i]) > fabs(column[best]) ? i : best;
    if (pivots == block->rows || !(fabs(column[best]) >= e->rule.least))
        return;
    swap_rows(block, pivots, best);
    double *target = column_of(block, pivots), reciprocal = 1 / column[pivots];
    for (int32_t i = 0; i < block->rows; i++)
        target[i] = i > pivots ? column[i] * reciprocal : column[i];
    block->column_names[block->pivots++] = block->column_names[j];
}

static void write_factors(const struct dense_block *block, struct elimination *e)
{
    for (int32_t k = 0; k < block->pivots; k++) {
        const double *column = column_of(block, k);
        if (!open_pivot(e, block->row_names[k], block->column_names[k], column[k], block->rows - k,
                        block->pivots - k))
            return;
        for (int32_t i = k + 1; i < block->rows; i++)
            if (fabs(column[i]) > NEGLIGIBLE)
                lists_add(e->lower, block->row_names[i], column[i]);
        for (int32_t j = k + 1; j < block->pivots; j++)
            if (fabs(column_of(block, j)[k]) > NEGLIGIBLE)
                lists_add(e->upper, block->column_names[j], column_of(block, j)[k]);
    }
}

bool dense_step(struct dense_block *block, struct elimination *e)
{
    int32_t begin = block->next_column, end = (int32_t)fewer(begin + PANEL, block->columns);
    int32_t applied = 0;
    for (; applied + 4 <= block->pivots; applied += 4)
        for (int32_t j = begin; j < end; j++)
            e->work += apply_four_pivots(block, applied, column_of(block, j));
    for (int32_t j = begin; j < end; j++) {
        for (int32_t pivot = applied; pivot < block->pivots; pivot++)
            e->work += apply_pivot(block, pivot, column_of(block, j));
        pivot_in_column(block, e, j);
    }
    block->next_column = end;
    if (end < block->columns && block->pivots < block->rows)
        return false;
    write_factors(block, e);
    dense_free(block);
    return true;
}

void dense_free(struct dense_block *block)
{
    pool_free(&block->pool);
}
