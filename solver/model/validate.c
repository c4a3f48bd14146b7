/* Checks a model and puts it in canonical form. */
#include "model/model.h"
#include "model/rounding.h"
#include "model/sparse.h"
#include "support/error.h"
#include "support/numeric.h"
#include "support/options.h"
#include "support/string_list.h"

/* Beyond this ratio of magnitudes, scaling cannot be relied on to even things out. */
#define EXTREME_RANGE 1e12

#define INVALID(...) saddle_fail(error, SADDLE_INVALID_MODEL, __VA_ARGS__)

bool model_check_structure(const struct saddle_model *model, struct saddle_error *error)
{
    if (model->row_starts[0] != 0)
        return INVALID("row_starts must begin with 0");
    for (int32_t i = 0; i < model->rows; i++)
        if (model->row_starts[i + 1] < model->row_starts[i])
            return INVALID("row_starts decreases after row %d", i);
    for (int32_t i = 0; i < model->rows; i++)
        for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++)
            if (model->entry_columns[k] < 0 || model->entry_columns[k] >= model->columns)
                return INVALID("row %d refers to column %d, but there are %d columns", i,
                               model->entry_columns[k], model->columns);
    return true;
}

static bool check_names(const struct saddle_strings *names, int32_t count, const char *kind,
                        struct saddle_error *error)
{
    int32_t named = saddle_strings_count(names);
    if (named != 0 && named != count)
        return INVALID("%s_names has %d entries, but there are %d %ss", kind, named, count, kind);
    for (int32_t k = 0; k < named && !strings_families(names); k++)
        if (!saddle_is_utf8(saddle_strings_at(names, k)))
            return INVALID("the name of %s %d is not UTF-8", kind, k);
    return true;
}

const char *normalize_bounds(double *lower, double *upper)
{
    if (isnan(*lower) || isnan(*upper))
        return "a bound that is nan";
    if (*lower >= INFINITE_BOUND)
        return "a lower bound of +infinity";
    if (*upper <= -INFINITE_BOUND)
        return "an upper bound of -infinity";
    *lower = *lower <= -INFINITE_BOUND ? -INFINITY : *lower;
    *upper = *upper >= INFINITE_BOUND ? INFINITY : *upper;
    return NULL;
}

static bool check_numbers(struct saddle_model *model, struct saddle_error *error)
{
    char row[SADDLE_NUMBER_SIZE], column[SADDLE_NUMBER_SIZE];
    if (!isfinite(model->offset))
        return INVALID("the objective's offset is not finite");
    for (int32_t j = 0; j < model->columns; j++) {
        const char *fault = normalize_bounds(&model->column_lower[j], &model->column_upper[j]);
        if (!isfinite(model->objective[j]))
            fault = "a cost that is not finite";
        if (fault)
            return INVALID("column '%.80s' has %s", saddle_column_name(model, j, column), fault);
    }
    for (int32_t i = 0; i < model->rows; i++) {
        const char *fault = normalize_bounds(&model->row_lower[i], &model->row_upper[i]);
        if (fault)
            return INVALID("row '%.80s' has %s", saddle_row_name(model, i, row), fault);
        for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++)
            if (!isfinite(model->entry_values[k]))
                return INVALID("the coefficient of column '%.80s' in row '%.80s' is not finite",
                               saddle_column_name(model, model->entry_columns[k], column),
                               saddle_row_name(model, i, row));
    }
    return true;
}

bool model_sort_entries(struct saddle_model *model, struct saddle_error *error)
{
    bool sorted = true;
    for (int32_t i = 0; sorted && i < model->rows; i++)
        for (int64_t k = model->row_starts[i] + 1; k < model->row_starts[i + 1]; k++)
            sorted &= model->entry_columns[k - 1] <= model->entry_columns[k];
    if (sorted)
        return true;
    struct pool pool = {0};
    struct sparse rows = model_rows(model), columns = sparse_transposed(&pool, &rows);
    bool ok = !pool.failed || out_of_memory(error);
    if (ok)
        sparse_transpose(&columns, &rows, 1);
    pool_free(&pool);
    return ok;
}

static void merge_repeats_and_drop_zeros(struct saddle_model *model)
{
    int64_t kept = 0, k = 0;
    for (int32_t i = 0; i < model->rows; i++) {
        for (int64_t end = model->row_starts[i + 1]; k < end;) {
            int32_t column = model->entry_columns[k];
            double sum = 0;
            for (; k < end && model->entry_columns[k] == column; k++)
                sum += model->entry_values[k];
            model->entry_columns[kept] = column;
            model->entry_values[kept] = sum;
            kept += sum != 0;
        }
        model->row_starts[i + 1] = kept;
    }
}

struct magnitudes {
    double least, most;
};

static struct magnitudes widen(struct magnitudes range, const double *values, int64_t count)
{
    for (int64_t k = 0; k < count; k++) {
        double magnitude = fabs(finite_or_zero(values[k]));
        range.most = larger(range.most, magnitude);
        range.least = magnitude > 0 ? smaller(range.least, magnitude) : range.least;
    }
    return range;
}

static bool warn_of_range(struct saddle_model *model, const char *what, struct magnitudes range,
                          struct saddle_error *error)
{
    if (range.most < EXTREME_RANGE * smaller(range.least, 1))
        return true;
    return model_warn(model, error,
                      "the %s range from %.0e to %.0e in magnitude, which can slow the solve and "
                      "cost accuracy; consider other units",
                      what, range.least, range.most);
}

static bool warn_of_ranges(struct saddle_model *model, struct saddle_error *error)
{
    const struct magnitudes none = {INFINITY, 0};
    struct magnitudes bounds = widen(none, model->row_lower, model->rows);
    bounds = widen(bounds, model->row_upper, model->rows);
    bounds = widen(bounds, model->column_lower, model->columns);
    bounds = widen(bounds, model->column_upper, model->columns);
    return warn_of_range(model, "matrix coefficients",
                         widen(none, model->entry_values, model_nonzeros(model)), error) &&
           warn_of_range(model, "costs", widen(none, model->objective, model->columns), error) &&
           warn_of_range(model, "bounds", bounds, error);
}

static bool relax_if_asked(struct saddle_model *model, const struct saddle_options *options,
                           struct saddle_error *error)
{
    if (!options || !options->relax_integrality || !saddle_model_has_integers(model))
        return true;
    memset(model->is_integer, false, (size_t)model->columns);
    return saddle_model_relax(model, NULL, options, error);
}

bool saddle_model_finish(struct saddle_model *model, const struct saddle_options *options,
                         struct saddle_error *error)
{
    if (options && options->sense != SENSE_MODEL)
        model->maximize = options->sense == SENSE_MAXIMIZE;
    if (!relax_if_asked(model, options, error) || !model_check_structure(model, error) ||
        !check_names(model->row_names, model->rows, "row", error) ||
        !check_names(model->column_names, model->columns, "column", error) ||
        !model_sort_entries(model, error))
        return false;
    merge_repeats_and_drop_zeros(model);
    return check_numbers(model, error) && warn_of_ranges(model, error) &&
           warn_of_rounding(model, error);
}
