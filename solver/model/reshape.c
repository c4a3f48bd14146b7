#include "model/reshape.h"

#include "model/lines.h"
#include "model/model.h"
#include "support/numeric.h"
#include "support/string_list.h"

#include <stdlib.h>

/* As saddle_model_create does, it leaves room for one more. */
static bool resize_array(void *address_of_array, int64_t count, size_t size)
{
    void *array;
    memcpy(&array, address_of_array, sizeof array);
    array = realloc(array, ((size_t)count + 1) * size);
    if (array)
        memcpy(address_of_array, &array, sizeof array);
    return array != NULL;
}

#define RESIZE(array, count) resize_array(&(array), count, sizeof *(array))

bool origins_reset(struct origins *origins, const struct saddle_model *model)
{
    if (!RESIZE(origins->rows, model->rows) || !RESIZE(origins->columns, model->columns))
        return false;
    for (int32_t i = 0; i < model->rows; i++)
        origins->rows[i] = i;
    for (int32_t j = 0; j < model->columns; j++)
        origins->columns[j] = j;
    return true;
}

void origins_free(struct origins *origins)
{
    free(origins->rows);
    free(origins->columns);
}

bool reserve_room(struct saddle_model *model, bool rows, int32_t lines, int64_t entries,
                  struct origins *origins)
{
    int64_t count = (int64_t)line_count(model, rows) + lines;
    entries += model_nonzeros(model);
    if (!RESIZE(model->entry_columns, entries) || !RESIZE(model->entry_values, entries))
        return false;
    if (rows)
        return RESIZE(model->row_lower, count) && RESIZE(model->row_upper, count) &&
               RESIZE(model->row_starts, count + 1) && (!origins || RESIZE(origins->rows, count));
    return RESIZE(model->column_lower, count) && RESIZE(model->column_upper, count) &&
           RESIZE(model->objective, count) && RESIZE(model->is_integer, count) &&
           (!origins || RESIZE(origins->columns, count));
}

void append_lines(struct saddle_model *model, bool rows, int32_t count, struct origins *origins)
{
    int32_t first = line_count(model, rows);
    for (int32_t line = first; line < first + count; line++) {
        lower_bounds(model, rows)[line] = rows ? -INFINITY : 0;
        upper_bounds(model, rows)[line] = INFINITY;
        if (rows) {
            model->row_starts[line + 1] = model->row_starts[line];
        } else {
            model->objective[line] = 0;
            model->is_integer[line] = false;
        }
        if (origins)
            (rows ? origins->rows : origins->columns)[line] = NEW_LINE;
    }
    *(rows ? &model->rows : &model->columns) += count;
}

/* Where the entry is, or -1. */
static int64_t place_of(const struct saddle_model *model, struct entry entry)
{
    int64_t low = model->row_starts[entry.row], end = model->row_starts[entry.row + 1];
    for (int64_t high = end; low < high;) {
        int64_t middle = low + (high - low) / 2;
        if (model->entry_columns[middle] < entry.column)
            low = middle + 1;
        else
            high = middle;
    }
    return low < end && model->entry_columns[low] == entry.column ? low : -1;
}

/* Merges from the end, so that rows before the first new entry are not touched. */
static void insert_entries(struct saddle_model *model, const struct entry *entries, int64_t count)
{
    int32_t *columns = model->entry_columns;
    double *values = model->entry_values;
    for (int32_t i = model->rows - 1; count > 0; i--) {
        int64_t begin = model->row_starts[i], from = model->row_starts[i + 1], to = from + count;
        model->row_starts[i + 1] = to;
        for (; count > 0 && entries[count - 1].row == i; count--) {
            for (; from > begin && columns[from - 1] > entries[count - 1].column; from--) {
                columns[--to] = columns[from - 1];
                values[to] = values[from - 1];
            }
            columns[--to] = entries[count - 1].column;
            values[to] = entries[count - 1].value;
        }
        for (; count > 0 && from > begin; from--) {
            columns[--to] = columns[from - 1];
            values[to] = values[from - 1];
        }
    }
}

/* Closes the gaps of zeros, and of dropped rows and columns. Either list may be NULL. */
static void compact_matrix(struct saddle_model *model, const bool *dropped_rows,
                           const int32_t *column_numbers)
{
    int64_t kept = 0, k = 0;
    for (int32_t i = 0, row = 0; i < model->rows; i++) {
        bool stays = !dropped_rows || !dropped_rows[i];
        for (int64_t end = model->row_starts[i + 1]; k < end; k++) {
            int32_t j = model->entry_columns[k];
            model->entry_columns[kept] = column_numbers ? column_numbers[j] : j;
            model->entry_values[kept] = model->entry_values[k];
            kept += stays && model->entry_columns[kept] >= 0 && model->entry_values[kept] != 0;
        }
        if (stays)
            model->row_starts[++row] = kept;
    }
}

void set_entries(struct saddle_model *model, struct entry *entries, int64_t count)
{
    int64_t missing = 0;
    bool has_zeros = false;
    for (int64_t k = 0; k < count; k++) {
        int64_t place = place_of(model, entries[k]);
        has_zeros |= place >= 0 && entries[k].value == 0;
        if (place >= 0)
            model->entry_values[place] = entries[k].value;
        else if (entries[k].value != 0)
            entries[missing++] = entries[k];
    }
    insert_entries(model, entries, missing);
    if (has_zeros)
        compact_matrix(model, NULL, NULL);
}

static bool drop_names(struct saddle_strings **names, const bool *dropped)
{
    if (saddle_strings_count(*names) == 0)
        return true;
    struct saddle_strings *kept = strings_copy(*names, dropped);
    if (!kept)
        return false;
    saddle_strings_free(*names);
    *names = kept;
    return true;
}

bool drop_lines(struct saddle_model *model, bool rows, const bool *dropped, struct origins *origins)
{
    int32_t count = line_count(model, rows), kept = 0;
    int32_t *numbers = malloc(((size_t)count + 1) * sizeof *numbers);
    if (!numbers || !drop_names(rows ? &model->row_names : &model->column_names, dropped)) {
        free(numbers);
        return false;
    }
    double *lower = lower_bounds(model, rows), *upper = upper_bounds(model, rows);
    int32_t *places = !origins ? NULL : rows ? origins->rows : origins->columns;
    for (int32_t line = 0; line < count; line++) {
        numbers[line] = dropped[line] ? -1 : kept;
        lower[kept] = lower[line];
        upper[kept] = upper[line];
        if (!rows) {
            model->objective[kept] = model->objective[line];
            model->is_integer[kept] = model->is_integer[line];
        }
        if (places)
            places[kept] = places[line];
        kept += !dropped[line];
    }
    compact_matrix(model, rows ? dropped : NULL, rows ? NULL : numbers);
    *(rows ? &model->rows : &model->columns) = kept;
    free(numbers);
    return true;
}
