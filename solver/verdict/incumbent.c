#include "verdict/incumbent.h"

#include "model/model.h"
#include "model/rounding.h"
#include "model/whole.h"

#define OBJECTIVE_ROUNDING 1e-9

static bool row_holds(const struct saddle_model *model, int32_t i, const double *x)
{
    double activity = 0, terms = 0, largest = 0;
    bool is_mixed = false;
    for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++) {
        int32_t j = model->entry_columns[k];
        activity += model->entry_values[k] * x[j];
        terms += fabs(model->entry_values[k] * x[j]);
        largest = larger(largest, fabs(model->entry_values[k]));
        is_mixed |= !model->is_integer[j] && model->column_lower[j] < model->column_upper[j];
    }
    double slop = row_slop_for(is_mixed ? MIXED_ROW_TOLERANCE : WHOLE_ROW_TOLERANCE, largest) +
                  ROUNDING * terms;
    return terms < INFINITY && activity >= model->row_lower[i] - slop &&
           activity <= model->row_upper[i] + slop;
}

bool round_and_check(const struct saddle_model *model, double *x)
{
    bool holds = true;
    for (int32_t j = 0; j < model->columns; j++) {
        double lower = model->column_lower[j], upper = model->column_upper[j];
        if (model->is_integer[j]) {
            x[j] = clamp(nearest_whole(x[j]), round_up(lower), round_down(upper));
            holds &= x[j] >= round_up(lower);
        } else {
            x[j] = clamp(x[j], lower, upper);
            holds &= x[j] >= lower - MIXED_ROW_TOLERANCE;
        }
        holds &= isfinite(x[j]) != 0;
    }
    for (int32_t i = 0; holds && i < model->rows; i++)
        holds = row_holds(model, i, x);
    return holds;
}

struct objective_value objective_at(const struct saddle_model *model, const double *x)
{
    double value = 0, terms = 0, least_cost = INFINITY;
    for (int32_t j = 0; j < model->columns; j++) {
        double cost = model->objective[j];
        value += cost * x[j];
        terms += fabs(cost * x[j]);
        least_cost = cost != 0 ? smaller(least_cost, fabs(cost)) : least_cost;
    }
    double size = larger(fabs(value), least_cost < INFINITY ? least_cost : 1);
    return (struct objective_value){model_sense(model) * value,
                                    OBJECTIVE_ROUNDING * size + ROUNDING * terms};
}
