/* OR-Tools' MPModelProto. */
#include "proto/convert.h"

#include <math.h>

static bool read_variables(struct saddle_model *model, const Mp__Model *message,
                           struct saddle_error *error)
{
    for (int32_t j = 0; j < model->columns; j++) {
        const Mp__Variable *variable = message->variables[j];
        char spare[SADDLE_NUMBER_SIZE];
        const char *name = variable->name && *variable->name ? variable->name
                                                             : saddle_column_name(model, j, spare);
        model->objective[j] = variable->cost;
        model->column_lower[j] = variable->has_lower ? variable->lower : -INFINITY;
        model->column_upper[j] = variable->has_upper ? variable->upper : INFINITY;
        model->is_integer[j] = variable->integer;
        if (!saddle_strings_add(&model->column_names, name, error))
            return false;
    }
    return true;
}

static bool read_constraints(struct saddle_model *model, const Mp__Model *message,
                             struct saddle_error *error)
{
    for (int32_t i = 0; i < model->rows; i++) {
        const Mp__Constraint *row = message->constraints[i];
        char spare[SADDLE_NUMBER_SIZE];
        int64_t at = model->row_starts[i];
        if (row->n_columns != row->n_values)
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "constraint %d has %zu variables but %zu coefficients", i,
                               row->n_columns, row->n_values);
        for (size_t k = 0; k < row->n_values; k++, at++) {
            model->entry_columns[at] = row->columns[k];
            model->entry_values[at] = row->values[k];
        }
        model->row_starts[i + 1] = at;
        model->row_lower[i] = row->has_lower ? row->lower : -INFINITY;
        model->row_upper[i] = row->has_upper ? row->upper : INFINITY;
        if (!saddle_strings_add(
                &model->row_names,
                row->name && *row->name ? row->name : saddle_row_name(model, i, spare), error))
            return false;
    }
    return true;
}

struct saddle_model *model_from_mp_model(const Mp__Model *message,
                                         const struct saddle_options *options,
                                         const struct saddle_limits *limits,
                                         struct saddle_error *error)
{
    if (message->n_general_constraints > 0 || message->quadratic_objective.len > 0) {
        saddle_fail(
            error, SADDLE_INVALID_MODEL,
            "%s are not supported: Saddle solves only linear models, with or without integers",
            message->n_general_constraints
                ? "general constraints (indicator, SOS, quadratic and the like)"
                : "quadratic objectives");
        return NULL;
    }
    int64_t nonzeros = 0, rows = (int64_t)message->n_constraints,
            columns = (int64_t)message->n_variables;
    for (int64_t i = 0; i < rows; i++)
        nonzeros += (int64_t)message->constraints[i]->n_values;
    if (!saddle_limits_check(limits, rows, columns, nonzeros, error))
        return NULL;
    struct saddle_model *model =
        saddle_model_create((int32_t)rows, (int32_t)columns, nonzeros, error);
    if (!model)
        return NULL;
    model->maximize = message->maximize;
    model->offset = message->offset;
    if (read_variables(model, message, error) && read_constraints(model, message, error) &&
        saddle_model_finish(model, options, error))
        return model;
    saddle_model_free(model);
    return NULL;
}
