/* The Model message, in its two forms: arrays, and variables and constraints by name. */
#include "proto/convert.h"
#include "proto/families.h"

#include <stdio.h>
#include <string.h>

#define INVALID(...) (saddle_fail(error, SADDLE_INVALID_MODEL, __VA_ARGS__), false)

struct extent {
    const char *field;
    size_t count;
};

/* The length that the arrays which are not empty have in common. */
static bool common_length(const struct extent *extents, int count, const char *unit, size_t *length,
                          struct saddle_error *error)
{
    const struct extent *first = NULL;
    for (const struct extent *extent = extents; extent < extents + count; extent++) {
        if (first && extent->count > 0 && extent->count != first->count)
            return INVALID("model.%s is for %zu %s, but model.%s is for %zu", extent->field,
                           extent->count, unit, first->field, first->count);
        first = first || extent->count == 0 ? first : extent;
    }
    *length = first ? first->count : 0;
    return true;
}

static bool measure_arrays(const Saddle__Model *message, const Saddle__Matrix *matrix, size_t *rows,
                           size_t *columns, struct saddle_error *error)
{
    size_t starts = matrix->n_row_starts;
    const struct extent by_row[] = {
        {"matrix.row_starts", starts - (starts > 0)},
        {"row_lower", message->n_row_lower},
        {"row_upper", message->n_row_upper},
        {"row_names", message->n_row_names},
        {"row_families", families_size(message->row_families, message->n_row_families)}};
    const struct extent by_column[] = {
        {"objective", message->n_objective},
        {"column_lower", message->n_column_lower},
        {"column_upper", message->n_column_upper},
        {"column_names", message->n_column_names},
        {"column_families", families_size(message->column_families, message->n_column_families)}};
    if ((message->n_row_names && message->n_row_families) ||
        (message->n_column_names && message->n_column_families))
        return INVALID(
            "a model's rows, and its columns, have either names or families, but not both");
    if (!common_length(by_row, 5, "rows", rows, error) ||
        !common_length(by_column, 5, "columns", columns, error))
        return false;
    if (matrix->n_columns != matrix->n_values)
        return INVALID("model.matrix has %zu columns but %zu values", matrix->n_columns,
                       matrix->n_values);
    if (starts != *rows + 1 && (starts > 0 || *rows > 0))
        return INVALID("model.matrix.row_starts needs %zu entries for %zu rows", *rows + 1, *rows);
    if ((starts > 0 ? matrix->row_starts[starts - 1] : 0) != (int64_t)matrix->n_values)
        return INVALID("model.matrix.row_starts must end with the number of values, %zu",
                       matrix->n_values);
    return true;
}

static bool add_names(struct saddle_strings **list, char **names, size_t count,
                      struct saddle_error *error)
{
    for (size_t k = 0; k < count; k++)
        if (!saddle_strings_add(list, names[k], error))
            return false;
    return true;
}

/* Families can stand for far more text than the message has, and a result lists all of it. */
static bool read_names(struct saddle_model *model, const Saddle__Model *message,
                       const struct saddle_limits *limits, struct saddle_error *error)
{
    int64_t most = limits ? limits->memory / 4 : 0;
    double bytes = families_bytes(message->row_families, message->n_row_families) +
                   families_bytes(message->column_families, message->n_column_families);
    if (most > 0 && bytes > (double)most)
        return saddle_fail(
            error, SADDLE_TOO_LARGE,
            "the families' names take %.0f bytes, which is more than the limit of %lld", bytes,
            (long long)most);
    return add_names(&model->row_names, message->row_names, message->n_row_names, error) &&
           add_names(&model->column_names, message->column_names, message->n_column_names, error) &&
           add_families(&model->row_names, message->row_families, message->n_row_families,
                        "row_families", error) &&
           add_families(&model->column_names, message->column_families, message->n_column_families,
                        "column_families", error);
}

#define COPY(to, from, field)                                                                      \
    ((from)->n_##field ? memcpy(to, (from)->field, (from)->n_##field * sizeof *(to)) : NULL)

static bool mark_integers(struct saddle_model *model, const Saddle__Model *message,
                          struct saddle_error *error)
{
    for (size_t k = 0; k < message->n_integer_columns; k++) {
        int32_t j = message->integer_columns[k];
        if (j < 0 || j >= model->columns)
            return INVALID("model.integer_columns[%zu] is %d, but there are %d columns", k, j,
                           model->columns);
        /* A mask such as [1, 0, 1] would otherwise be misread. */
        if (model->is_integer[j])
            return INVALID(
                "model.integer_columns[%zu] repeats column %d; it lists indices, each once", k, j);
        model->is_integer[j] = true;
    }
    return true;
}

static bool read_arrays(struct saddle_model **made, const Saddle__Model *message,
                        const struct saddle_limits *limits, struct saddle_error *error)
{
    static const Saddle__Matrix no_matrix = SADDLE__MATRIX__INIT;
    const Saddle__Matrix *matrix = message->matrix ? message->matrix : &no_matrix;
    size_t rows = 0, columns = 0;
    if (!measure_arrays(message, matrix, &rows, &columns, error) ||
        !saddle_limits_check(limits, (int64_t)rows, (int64_t)columns, (int64_t)matrix->n_values,
                             error))
        return false;
    struct saddle_model *model = *made =
        saddle_model_create((int32_t)rows, (int32_t)columns, (int64_t)matrix->n_values, error);
    if (!model)
        return false;
    COPY(model->objective, message, objective);
    COPY(model->column_lower, message, column_lower);
    COPY(model->column_upper, message, column_upper);
    COPY(model->row_lower, message, row_lower);
    COPY(model->row_upper, message, row_upper);
    COPY(model->row_starts, matrix, row_starts);
    COPY(model->entry_columns, matrix, columns);
    COPY(model->entry_values, matrix, values);
    return mark_integers(model, message, error) && read_names(model, message, limits, error);
}

static bool read_variable(struct saddle_model *model, int32_t j, const Saddle__Variable *variable,
                          struct saddle_error *error)
{
    if (!variable->name)
        return INVALID("model.variables[%d] has no name", j);
    if (saddle_strings_find(model->column_names, variable->name) >= 0)
        return INVALID("model.variables[%d] repeats the name '%.80s'", j, variable->name);
    model->objective[j] = variable->cost;
    model->column_lower[j] = variable->lower;
    model->is_integer[j] = variable->integer;
    if (variable->has_upper)
        model->column_upper[j] = variable->upper;
    return saddle_strings_add(&model->column_names, variable->name, error);
}

static bool read_constraint(struct saddle_model *model, int32_t i,
                            const Saddle__Constraint *constraint, struct saddle_error *error)
{
    char spare[SADDLE_NUMBER_SIZE];
    const char *name = constraint->name ? constraint->name : saddle_row_name(model, i, spare);
    int64_t at = model->row_starts[i];
    if (constraint->name && saddle_strings_find(model->row_names, name) >= 0)
        return INVALID("model.constraints[%d] repeats the name '%.80s'", i, name);
    for (size_t k = 0; k < constraint->n_terms; k++, at++) {
        const char *variable = constraint->terms[k]->key ? constraint->terms[k]->key : "";
        model->entry_columns[at] = saddle_strings_find(model->column_names, variable);
        model->entry_values[at] = constraint->terms[k]->value;
        if (model->entry_columns[at] < 0)
            return INVALID("constraint '%.80s' uses '%.80s', which is not in model.variables", name,
                           variable);
    }
    model->row_starts[i + 1] = at;
    if (constraint->has_lower)
        model->row_lower[i] = constraint->lower;
    if (constraint->has_upper)
        model->row_upper[i] = constraint->upper;
    return saddle_strings_add(&model->row_names, name, error);
}

static bool read_by_name(struct saddle_model **made, const Saddle__Model *message,
                         const struct saddle_limits *limits, struct saddle_error *error)
{
    if (message->matrix || message->n_objective || message->n_row_lower || message->n_row_upper ||
        message->n_column_lower || message->n_column_upper || message->n_row_names ||
        message->n_column_names || message->n_row_families || message->n_column_families ||
        message->n_integer_columns)
        return INVALID("a model has either variables and constraints, or arrays, but not both");
    int64_t nonzeros = 0, rows = (int64_t)message->n_constraints,
            columns = (int64_t)message->n_variables;
    for (int64_t i = 0; i < rows; i++)
        nonzeros += (int64_t)message->constraints[i]->n_terms;
    if (!saddle_limits_check(limits, rows, columns, nonzeros, error))
        return false;
    *made = saddle_model_create((int32_t)rows, (int32_t)columns, nonzeros, error);
    bool ok = *made != NULL;
    for (int32_t j = 0; ok && j < columns; j++)
        ok = read_variable(*made, j, message->variables[j], error);
    for (int32_t i = 0; ok && i < rows; i++)
        ok = read_constraint(*made, i, message->constraints[i], error);
    return ok;
}

struct saddle_model *model_from_message(const Saddle__Model *message,
                                        const struct saddle_options *options,
                                        const struct saddle_limits *limits,
                                        struct saddle_error *error)
{
    struct saddle_model *model = NULL;
    bool by_name = message->n_variables > 0 || message->n_constraints > 0;
    if ((by_name ? read_by_name : read_arrays)(&model, message, limits, error)) {
        model->maximize = message->maximize;
        model->offset = message->offset;
        if (saddle_model_finish(model, options, error))
            return model;
    }
    saddle_model_free(model);
    return NULL;
}

int32_t integer_count(const struct saddle_model *model)
{
    int32_t count = 0;
    for (int32_t j = 0; j < model->columns; j++)
        count += model->is_integer[j];
    return count;
}

Saddle__Model *model_to_message(struct arena *arena, const struct saddle_model *model)
{
    Saddle__Model *message = NEW_MESSAGE(arena, model);
    Saddle__Matrix *matrix = NEW_MESSAGE(arena, matrix);
    if (!message || !matrix)
        return NULL;
    SET(message, maximize, model->maximize);
    SET(message, offset, model->offset);
    message->n_objective = message->n_column_lower = message->n_column_upper =
        (size_t)model->columns;
    message->n_row_lower = message->n_row_upper = (size_t)model->rows;
    message->objective = model->objective;
    message->column_lower = model->column_lower;
    message->column_upper = model->column_upper;
    message->row_lower = model->row_lower;
    message->row_upper = model->row_upper;
    message->row_names = strings_to_array(arena, model->row_names, &message->n_row_names);
    message->column_names = strings_to_array(arena, model->column_names, &message->n_column_names);
    message->integer_columns = arena_array(arena, (size_t)integer_count(model), sizeof(int32_t));
    for (int32_t j = 0; message->integer_columns && j < model->columns; j++)
        if (model->is_integer[j])
            message->integer_columns[message->n_integer_columns++] = j;
    message->matrix = matrix;
    matrix->n_row_starts = (size_t)model->rows + 1;
    matrix->n_columns = matrix->n_values = (size_t)model->row_starts[model->rows];
    matrix->row_starts = model->row_starts;
    matrix->columns = model->entry_columns;
    matrix->values = model->entry_values;
    return arena->failed ? NULL : message;
}
