#include "presolve/rewrite.h"

/* A row as it is written, at [begin, end) of the matrix. */
struct new_row {
    struct sparse *matrix;
    int64_t begin, end;
    bool has_merged;
};

/* Only a column that grows can come twice. */
static inline void add_entry(struct presolve *p, struct new_row *row, struct entry entry)
{
    struct sparse *matrix = row->matrix;
    if (!p->columns.kept[entry.index])
        return;
    if (p->replacements[entry.index] == GROWS) {
        int64_t earlier = p->positions[entry.index];
        if (earlier >= row->begin && earlier < row->end &&
            matrix->indices[earlier] == entry.index) {
            matrix->values[earlier] = difference(matrix->values[earlier], -entry.value);
            row->has_merged = true;
            return;
        }
        p->positions[entry.index] = row->end;
        p->columns.dirty[entry.index] = true;
    }
    matrix->indices[row->end] = entry.index;
    matrix->values[row->end++] = entry.value;
}

/* Drops the entries that have cancelled, and returns the row's end. */
static int64_t end_of(struct new_row row)
{
    int64_t kept = row.has_merged ? row.begin : row.end;
    for (int64_t k = kept; k < row.end; k++) {
        row.matrix->indices[kept] = row.matrix->indices[k];
        row.matrix->values[kept] = row.matrix->values[k];
        kept += row.matrix->values[k] != 0;
    }
    return kept;
}

static void clear_replacements(struct presolve *p)
{
    memset(p->replacements, 0, (size_t)p->lp.columns * sizeof *p->replacements);
}

void rewrite_with_columns(struct presolve *p)
{
    int64_t *starts = p->rows.matrix.starts, from = 0;
    for (int32_t i = 0; i < p->lp.rows; i++) {
        struct new_row row = {&p->rows.matrix, starts[i], starts[i], false};
        for (int64_t k = from; p->rows.kept[i] && k < starts[i + 1]; k++) {
            struct entry entry = entry_at(&p->rows, k);
            int32_t column = p->replacements[entry.index] - 1;
            add_entry(p, &row,
                      column < 0 ? entry
                                 : (struct entry){column, entry.value *
                                                              p->replacement_factors[entry.index]});
        }
        from = starts[i + 1];
        starts[i + 1] = end_of(row);
    }
    clear_replacements(p);
}

void rewrite_with_rows(struct presolve *p)
{
    const struct sparse *old = &p->rows.matrix;
    struct pool pool = {.threads = p->threads};
    p->row_room = entries_of(old) + p->fill;
    struct sparse matrix = sparse_create(&pool, old->lines, old->width, p->row_room);
    for (int32_t i = 0; !pool.failed && i < p->lp.rows; i++) {
        struct new_row row = {&matrix, matrix.starts[i], matrix.starts[i], false};
        for (int64_t k = old->starts[i]; p->rows.kept[i] && k < old->starts[i + 1]; k++) {
            int32_t pivot_row = p->replacements[old->indices[k]] - 1;
            add_entry(p, &row, entry_at(&p->rows, k));
            if (pivot_row < 0)
                continue;
            double factor = old->values[k] * p->replacement_factors[old->indices[k]];
            for (int64_t at = old->starts[pivot_row]; at < old->starts[pivot_row + 1]; at++)
                add_entry(p, &row, (struct entry){old->indices[at], factor * old->values[at]});
        }
        matrix.starts[i + 1] = end_of(row);
    }
    clear_replacements(p);
    p->failed |= pool.failed;
    pool_free(&p->row_entries);
    p->row_entries = pool;
    p->rows.matrix = matrix;
}
