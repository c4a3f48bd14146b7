#include "model/rounding.h"

#include "model/model.h"
#include "support/error.h"
#include "support/numeric.h"

#define SHARE_OF_LARGEST_BOUND 1e-14
#define SHARE_IN_EVEN_UNITS 1e-11

static double largest_coefficient(const struct saddle_model *model, int32_t row)
{
    int64_t start = model->row_starts[row], end = model->row_starts[row + 1];
    double largest = largest_magnitude(model->entry_values + start, end - start);
    return largest > 0 ? largest : 1;
}

static double size_of_bounds(double lower, double upper)
{
    return larger(fabs(lower) < NO_LIMIT ? fabs(lower) : 0,
                  fabs(upper) < NO_LIMIT ? fabs(upper) : 0);
}

struct allowance rounding_allowance(struct pool *pool, const struct saddle_model *model)
{
    double *rows = NEW_ARRAY(pool, double, model->rows), largest = 0;
    if (!rows)
        return (struct allowance){0};
    for (int32_t j = 0; j < model->columns; j++)
        largest = larger(largest, size_of_bounds(model->column_lower[j], model->column_upper[j]));
    for (int32_t i = 0; i < model->rows; i++) {
        rows[i] = largest_coefficient(model, i);
        largest = larger(largest, size_of_bounds(model->row_lower[i], model->row_upper[i]) /
                                      larger(rows[i], 1));
    }
    for (int32_t i = 0; i < model->rows; i++)
        rows[i] = SHARE_OF_LARGEST_BOUND * largest * smaller(rows[i], 1);
    return (struct allowance){SHARE_OF_LARGEST_BOUND * largest, rows};
}

void narrow_allowance(struct allowance allowance, const struct lp *lp, struct point units)
{
    double largest = 0;
    for (int32_t j = 0; j < lp->columns; j++)
        largest =
            larger(largest, size_of_bounds(lp->column_lower[j], lp->column_upper[j]) / units.x[j]);
    for (int32_t i = 0; i < lp->rows; i++)
        largest = larger(largest, size_of_bounds(lp->row_lower[i], lp->row_upper[i]) * units.y[i]);
    for (int32_t i = 0; i < lp->rows; i++)
        allowance.rows[i] = smaller(allowance.rows[i], SHARE_IN_EVEN_UNITS * largest / units.y[i]);
}

static bool is_rounding(double miss, double allowance, double terms)
{
    return miss > 0 && miss <= larger(allowance, ROUNDING * terms);
}

static bool cross_by_rounding(double lower, double upper, double allowance)
{
    return lower > upper && is_rounding(lower - upper, allowance, fabs(lower) + fabs(upper));
}

/* Both bounds become the one that is nearer to 0, which is usually the one that was meant. */
static void uncross(double **lower, double **upper, int32_t count, const double *allowances,
                    double common_allowance, struct pool *pool)
{
    bool copied = false;
    for (int32_t k = 0; k < count; k++) {
        double low = (*lower)[k], high = (*upper)[k];
        if (!cross_by_rounding(low, high, allowances ? allowances[k] : common_allowance))
            continue;
        if (!copied) {
            double *copies = NEW_ARRAY(pool, double, 2 * (int64_t)count);
            if (!copies)
                return;
            *lower = memcpy(copies, *lower, (size_t)count * sizeof *copies);
            *upper = memcpy(copies + count, *upper, (size_t)count * sizeof *copies);
            copied = true;
        }
        (*lower)[k] = (*upper)[k] = fabs(low) < fabs(high) ? low : high;
    }
}

void uncross_bounds(struct lp *lp, struct allowance allowance, struct pool *pool)
{
    uncross(&lp->column_lower, &lp->column_upper, lp->columns, NULL, allowance.column, pool);
    uncross(&lp->row_lower, &lp->row_upper, lp->rows, allowance.rows, 0, pool);
}

static bool bounds_show_rounding(double lower, double upper, double allowance)
{
    return is_rounding(lower, allowance, 0) || is_rounding(-upper, allowance, 0) ||
           cross_by_rounding(lower, upper, allowance);
}

/* Whether the columns' bounds keep the row's activity just short of its own. */
static bool is_barely_out_of_reach(const struct saddle_model *model, int32_t row, double allowance)
{
    double least = 0, most = 0, least_terms = 0, most_terms = 0;
    for (int64_t k = model->row_starts[row]; k < model->row_starts[row + 1]; k++) {
        double a = model->entry_values[k] * model->column_lower[model->entry_columns[k]];
        double b = model->entry_values[k] * model->column_upper[model->entry_columns[k]];
        least += smaller(a, b);
        most += larger(a, b);
        least_terms += fabs(smaller(a, b));
        most_terms += fabs(larger(a, b));
        if (least == -INFINITY && most == INFINITY)
            return false;
    }
    return is_rounding(least - model->row_upper[row], allowance, least_terms) ||
           is_rounding(model->row_lower[row] - most, allowance, most_terms);
}

static bool warn(struct saddle_model *model, const char *kind, const char *name,
                 struct saddle_error *error)
{
    return model_warn(model, error,
                      "some bounds, such as those of %s '%.80s', seem to be off by rounding; a "
                      "miss that is mere rounding counts as met",
                      kind, name);
}

bool warn_of_rounding(struct saddle_model *model, struct saddle_error *error)
{
    struct pool pool = {0};
    struct allowance allowance = rounding_allowance(&pool, model);
    if (!allowance.rows)
        return out_of_memory(error);
    int32_t i = 0, j = 0;
    while (j < model->columns &&
           !bounds_show_rounding(model->column_lower[j], model->column_upper[j], allowance.column))
        j++;
    while (i < model->rows &&
           !bounds_show_rounding(model->row_lower[i], model->row_upper[i], allowance.rows[i]) &&
           !is_barely_out_of_reach(model, i, allowance.rows[i]))
        i++;
    pool_free(&pool);
    char spare[SADDLE_NUMBER_SIZE];
    if (j < model->columns)
        return warn(model, "column", saddle_column_name(model, j, spare), error);
    return i == model->rows || warn(model, "row", saddle_row_name(model, i, spare), error);
}
