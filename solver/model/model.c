#include "model/model.h"

#include "support/error.h"
#include "support/numeric.h"
#include "support/options.h"
#include "support/string_list.h"

#include <stdio.h>
#include <stdlib.h>

bool saddle_limits_check(const struct saddle_limits *limits, int64_t rows, int64_t columns,
                         int64_t nonzeros, struct saddle_error *error)
{
    const struct saddle_limits given = limits ? *limits : (struct saddle_limits){0};
    const struct {
        const char *name;
        int64_t count, limit;
    } sizes[] = {
        {"rows", rows, given.rows ? fewer(given.rows, MAX_LINES) : MAX_LINES},
        {"columns", columns, given.columns ? fewer(given.columns, MAX_LINES) : MAX_LINES},
        {"nonzeros", nonzeros, given.nonzeros ? given.nonzeros : INT64_MAX / 64},
    };
    for (int k = 0; k < 3; k++)
        if (sizes[k].count < 0 || sizes[k].count > sizes[k].limit)
            return saddle_fail(error, SADDLE_TOO_LARGE,
                               "the model has more than the limit of %lld %s",
                               (long long)sizes[k].limit, sizes[k].name);
    return true;
}

struct saddle_model *saddle_model_create(int32_t rows, int32_t columns, int64_t nonzeros,
                                         struct saddle_error *error)
{
    if (!saddle_limits_check(NULL, rows, columns, nonzeros, error))
        return NULL;
    struct saddle_model *model = calloc(1, sizeof *model);
    if (model) {
        model->rows = rows;
        model->columns = columns;
        model->objective = calloc((size_t)columns + 1, sizeof(double));
        model->column_lower = calloc((size_t)columns + 1, sizeof(double));
        model->column_upper = calloc((size_t)columns + 1, sizeof(double));
        model->is_integer = calloc((size_t)columns + 1, sizeof(bool));
        model->row_lower = calloc((size_t)rows + 1, sizeof(double));
        model->row_upper = calloc((size_t)rows + 1, sizeof(double));
        model->row_starts = calloc((size_t)rows + 2, sizeof(int64_t));
        model->entry_columns = calloc((size_t)nonzeros + 1, sizeof(int32_t));
        model->entry_values = calloc((size_t)nonzeros + 1, sizeof(double));
    }
    if (!model || !model->objective || !model->column_lower || !model->column_upper ||
        !model->row_lower || !model->row_upper || !model->row_starts || !model->entry_columns ||
        !model->entry_values || !model->is_integer) {
        saddle_model_free(model);
        out_of_memory(error);
        return NULL;
    }
    fill_vector(model->column_upper, INFINITY, columns);
    fill_vector(model->row_lower, -INFINITY, rows);
    fill_vector(model->row_upper, INFINITY, rows);
    return model;
}

static bool copy_strings(struct saddle_strings **to, const struct saddle_strings *from)
{
    return !from || (*to = strings_copy(from, NULL));
}

struct saddle_model *saddle_model_copy(const struct saddle_model *model, struct saddle_error *error)
{
    int64_t entries = model_nonzeros(model);
    struct saddle_model *copy = saddle_model_create(model->rows, model->columns, entries, error);
    if (!copy)
        return NULL;
    copy->maximize = model->maximize;
    copy->offset = model->offset;
    copy_vector(copy->objective, model->objective, model->columns);
    copy_vector(copy->column_lower, model->column_lower, model->columns);
    copy_vector(copy->column_upper, model->column_upper, model->columns);
    memcpy(copy->is_integer, model->is_integer, (size_t)model->columns);
    copy_vector(copy->row_lower, model->row_lower, model->rows);
    copy_vector(copy->row_upper, model->row_upper, model->rows);
    memcpy(copy->row_starts, model->row_starts, ((size_t)model->rows + 1) * sizeof(int64_t));
    memcpy(copy->entry_columns, model->entry_columns, (size_t)entries * sizeof(int32_t));
    copy_vector(copy->entry_values, model->entry_values, entries);
    if (copy_strings(&copy->row_names, model->row_names) &&
        copy_strings(&copy->column_names, model->column_names) &&
        copy_strings(&copy->warnings, model->warnings))
        return copy;
    saddle_model_free(copy);
    out_of_memory(error);
    return NULL;
}

void saddle_model_free(struct saddle_model *model)
{
    if (!model)
        return;
    free(model->objective);
    free(model->column_lower);
    free(model->column_upper);
    free(model->is_integer);
    free(model->row_lower);
    free(model->row_upper);
    free(model->row_starts);
    free(model->entry_columns);
    free(model->entry_values);
    saddle_strings_free(model->row_names);
    saddle_strings_free(model->column_names);
    saddle_strings_free(model->warnings);
    free(model);
}

static const char *name_of(const struct saddle_strings *names, int32_t index, char prefix,
                           char spare[SADDLE_NUMBER_SIZE])
{
    if (index < saddle_strings_count(names))
        return saddle_strings_at(names, index);
    snprintf(spare, SADDLE_NUMBER_SIZE, "%c%d", prefix, index);
    return spare;
}

const char *saddle_row_name(const struct saddle_model *model, int32_t row,
                            char spare[SADDLE_NUMBER_SIZE])
{
    return name_of(model->row_names, row, 'r', spare);
}

const char *saddle_column_name(const struct saddle_model *model, int32_t column,
                               char spare[SADDLE_NUMBER_SIZE])
{
    return name_of(model->column_names, column, 'x', spare);
}

bool model_warn(struct saddle_model *model, struct saddle_error *error, const char *format, ...)
{
    char warning[sizeof error->message];
    va_list arguments;
    va_start(arguments, format);
    format_message(warning, sizeof warning, format, arguments);
    va_end(arguments);
    return saddle_strings_find(model->warnings, warning) >= 0 ||
           saddle_strings_add(&model->warnings, warning, error);
}

bool saddle_model_has_integers(const struct saddle_model *model)
{
    return memchr(model->is_integer, true, (size_t)model->columns) != NULL;
}

bool saddle_model_relax(struct saddle_model *model, const char *column,
                        const struct saddle_options *options, struct saddle_error *error)
{
    if (options && options->relax_integrality)
        return model_warn(model, error, "integer columns are treated as continuous");
    return saddle_fail(error, SADDLE_INVALID_MODEL,
                       "column '%.80s' is integer; mark it in is_integer, or set relax_integrality "
                       "to solve the relaxation",
                       column);
}
