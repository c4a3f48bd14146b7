#include "integer/presolve/new_rows.h"

#include "model/change.h"
#include "model/sparse.h"

#include <stdlib.h>

void new_rows_put(struct new_rows *self, int32_t column, double value)
{
    self->failed |= !RESERVE(self->entries, self->entry_capacity, self->entry_count + 1);
    if (!self->failed)
        self->entries[self->entry_count++] = (struct new_entry){column, value};
}

void new_rows_end(struct new_rows *self, double lower, double upper)
{
    self->failed |= !RESERVE(self->rows, self->capacity, self->count + 1);
    if (!self->failed)
        self->rows[self->count++] = (struct new_row){self->entry_count, lower + 0.0, upper + 0.0};
}

bool new_rows_add_to(const struct new_rows *self, struct saddle_model *model)
{
    struct saddle_error no_memory;
    struct pool pool = {0};
    if (self->failed || self->count == 0)
        return !self->failed;
    struct sparse rows =
        sparse_create(&pool, (int32_t)self->count, model->columns, self->entry_count);
    double *lower = NEW_ARRAY(&pool, double, self->count),
           *upper = NEW_ARRAY(&pool, double, self->count);
    for (int64_t i = 0; !pool.failed && i < self->count; i++) {
        rows.starts[i + 1] = self->rows[i].end;
        lower[i] = self->rows[i].lower;
        upper[i] = self->rows[i].upper;
    }
    for (int64_t k = 0; !pool.failed && k < self->entry_count; k++) {
        rows.indices[k] = self->entries[k].column;
        rows.values[k] = self->entries[k].value;
    }
    struct saddle_change change = {SADDLE_ADD_ROWS, rows.lines,     .columns.indices = rows.indices,
                                   .lower = lower,  .upper = upper, rows.starts,
                                   rows.values};
    bool ok = !pool.failed && model_change(model, &change, NULL, &no_memory);
    pool_free(&pool);
    return ok;
}

void new_rows_free(struct new_rows *self)
{
    free(self->rows);
    free(self->entries);
}
