/* A fork's changes to costs and bounds. */
#include "proto/convert.h"

#include <string.h>

/* The rows, or the columns. */
struct lines {
    const char *field;
    const struct saddle_strings *names;
    int32_t count;
};

static bool is_repeated_name(const struct saddle_strings *names, int32_t first)
{
    for (int32_t k = first + 1; k < saddle_strings_count(names); k++)
        if (strcmp(saddle_strings_at(names, k), saddle_strings_at(names, first)) == 0)
            return true;
    return false;
}

/* The line that edit number `edit` picks, or -1. */
static int32_t pick(struct lines lines, bool names_repeat, size_t edit, const char *name,
                    bool has_index, int32_t index, struct saddle_error *error)
{
    int32_t found = name ? saddle_strings_find(lines.names, name) : index;
    if ((name != NULL) == has_index)
        saddle_fail(error, SADDLE_INVALID_MODEL, "%s[%zu] needs either a name or an index",
                    lines.field, edit);
    else if (name && found < 0)
        saddle_fail(error, SADDLE_INVALID_MODEL, "%s[%zu]: none of the model's %s is named '%.80s'",
                    lines.field, edit, lines.field, name);
    else if (found < 0 || found >= lines.count)
        saddle_fail(error, SADDLE_INVALID_MODEL, "%s[%zu]: index %d is not among the model's %d %s",
                    lines.field, edit, index, lines.count, lines.field);
    else if (name && names_repeat && is_repeated_name(lines.names, found))
        saddle_fail(error, SADDLE_INVALID_MODEL,
                    "%s[%zu]: several %s are named '%.80s'; give an index", lines.field, edit,
                    lines.field, name);
    else
        return found;
    return -1;
}

static bool any_name_repeats(const struct saddle_strings *names)
{
    for (int32_t k = 0; k < saddle_strings_count(names); k++)
        if (saddle_strings_find(names, saddle_strings_at(names, k)) != k)
            return true;
    return false;
}

bool model_apply_edits(struct saddle_model *model, const Saddle__ForkRequest *request,
                       const struct saddle_options *options, struct saddle_error *error)
{
    struct lines columns = {"columns", model->column_names, model->columns};
    struct lines rows = {"rows", model->row_names, model->rows};
    bool repeats = request->n_columns > 0 && any_name_repeats(columns.names);
    for (size_t k = 0; k < request->n_columns; k++) {
        const Saddle__ColumnEdit *edit = request->columns[k];
        int32_t j = pick(columns, repeats, k, edit->name, edit->has_index, edit->index, error);
        if (j < 0)
            return false;
        model->objective[j] = edit->has_cost ? edit->cost : model->objective[j];
        model->column_lower[j] = edit->has_lower ? edit->lower : model->column_lower[j];
        model->column_upper[j] = edit->has_upper ? edit->upper : model->column_upper[j];
    }
    repeats = request->n_rows > 0 && any_name_repeats(rows.names);
    for (size_t k = 0; k < request->n_rows; k++) {
        const Saddle__RowEdit *edit = request->rows[k];
        int32_t i = pick(rows, repeats, k, edit->name, edit->has_index, edit->index, error);
        if (i < 0)
            return false;
        model->row_lower[i] = edit->has_lower ? edit->lower : model->row_lower[i];
        model->row_upper[i] = edit->has_upper ? edit->upper : model->row_upper[i];
    }
    return saddle_model_finish(model, options, error);
}
