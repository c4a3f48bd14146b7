#include "model/submodel.h"

#include "support/error.h"
#include "support/memory.h"
#include "support/numeric.h"

/* Both bounds of a row are members only if they cross. */
static bool repeats_row(const struct saddle_conflict *conflict, int32_t k)
{
    return k > 0 && conflict->rows[k].index == conflict->rows[k - 1].index;
}

/* Leaves in `places` one more than each column's number in the submodel, or 0. */
static struct saddle_model *create_sized(const struct saddle_model *model,
                                         const struct saddle_conflict *conflict, int32_t *places,
                                         struct saddle_error *error)
{
    int32_t rows = 0, columns = 0;
    int64_t nonzeros = 0;
    for (int32_t k = 0; k < conflict->row_count; k++) {
        const int64_t *starts = model->row_starts + conflict->rows[k].index;
        rows += !repeats_row(conflict, k);
        nonzeros += starts[1] - starts[0];
        for (int64_t at = starts[0]; at < starts[1]; at++)
            places[model->entry_columns[at]] = 1;
    }
    for (int32_t k = 0; k < conflict->column_count; k++)
        places[conflict->columns[k].index] = 1;
    for (int32_t j = 0; j < model->columns; j++)
        places[j] = places[j] ? ++columns : 0;
    return saddle_model_create(rows, columns, nonzeros, error);
}

static void copy_members(struct saddle_model *part, const struct saddle_model *model,
                         const struct saddle_conflict *conflict, const int32_t *places)
{
    fill_vector(part->column_lower, -INFINITY, part->columns);
    for (int32_t k = 0; k < conflict->column_count; k++) {
        int32_t j = conflict->columns[k].index;
        if (conflict->columns[k].is_upper)
            part->column_upper[places[j] - 1] = model->column_upper[j];
        else
            part->column_lower[places[j] - 1] = model->column_lower[j];
    }
    for (int32_t k = 0, row = -1; k < conflict->row_count; k++) {
        int32_t i = conflict->rows[k].index;
        row += !repeats_row(conflict, k);
        if (conflict->rows[k].is_upper)
            part->row_upper[row] = model->row_upper[i];
        else
            part->row_lower[row] = model->row_lower[i];
        int64_t end = part->row_starts[row];
        for (int64_t at = model->row_starts[i]; at < model->row_starts[i + 1]; at++, end++) {
            part->entry_columns[end] = places[model->entry_columns[at]] - 1;
            part->entry_values[end] = model->entry_values[at];
        }
        part->row_starts[row + 1] = end;
    }
}

static bool copy_names(struct saddle_model *part, const struct saddle_model *model,
                       const struct saddle_conflict *conflict, const int32_t *places,
                       struct saddle_error *error)
{
    char spare[SADDLE_NUMBER_SIZE];
    bool ok = true;
    for (int32_t k = 0; ok && k < conflict->row_count; k++)
        ok = repeats_row(conflict, k) ||
             saddle_strings_add(&part->row_names,
                                saddle_row_name(model, conflict->rows[k].index, spare), error);
    for (int32_t j = 0; ok && j < model->columns; j++)
        ok = !places[j] ||
             saddle_strings_add(&part->column_names, saddle_column_name(model, j, spare), error);
    return ok;
}

struct saddle_model *submodel_of(const struct saddle_model *model,
                                 const struct saddle_conflict *conflict, bool with_names,
                                 struct saddle_error *error)
{
    struct pool pool = {0};
    int32_t *places = NEW_ARRAY(&pool, int32_t, model->columns);
    struct saddle_model *part = places ? create_sized(model, conflict, places, error) : NULL;
    if (!places)
        out_of_memory(error);
    if (part)
        copy_members(part, model, conflict, places);
    if (part && with_names && !copy_names(part, model, conflict, places, error)) {
        saddle_model_free(part);
        part = NULL;
    }
    pool_free(&pool);
    return part;
}

struct saddle_model *saddle_conflict_model(const struct saddle_model *model,
                                           const struct saddle_conflict *conflict,
                                           struct saddle_error *error)
{
    return submodel_of(model, conflict, true, error);
}
