/* Sensitivity ranges of a vertex.
 *
 * A basic column's cost moves the reduced costs along that column's row of the tableau, and the
 * bound of a nonbasic row moves the basic values along that row's column. A ratio test in each
 * direction finds where the first of them would become infeasible. Other costs and bounds move
 * nothing else, and can go as far as their own reduced cost or slack.
 *
 * Noise in an element would end a range that has no end, so all of them come from precise.h. */
#include "model/model.h"
#include "simplex/precise.h"
#include "simplex/stages.h"
#include "support/error.h"

#include <stdlib.h>

struct saddle_ranging {
    const struct saddle_model *model;
    const struct saddle_result *vertex;
    struct standard_form form;
    struct stages stages;
};

static bool factor_basis(struct saddle_ranging *self, struct saddle_permit permit,
                         struct saddle_error *error)
{
    const struct saddle_model *model = self->model;
    const struct saddle_result *vertex = self->vertex;
    struct stages *stages = &self->stages;
    if (!saddle_permit_ask(
            permit, saddle_memory_estimate(model->rows, model->columns, model_nonzeros(model)),
            error))
        return false;
    if (!standard_form_of_model(&self->form, model) ||
        !stages_create(stages, &self->form, model->rows))
        return out_of_memory(error);
    /* The rows' statuses follow the columns'. */
    stages_start_from_basis(stages, vertex->column_status);
    for (int64_t granted = 0; stages->factor != FACTOR_IS_READY;) {
        int64_t wanted = lu_extra_bytes(&stages->tableau.lu);
        if (!saddle_permit_ask(permit, wanted - granted, error))
            return false;
        granted = wanted;
        if (stages_advance(stages) != STAGES_WORKING)
            return out_of_memory(error);
    }
    for (int32_t j = 0; j < self->form.variables; j++)
        if ((stages->tableau.states[j] == BASIC) != (vertex->column_status[j] == SADDLE_BASIC))
            return saddle_fail(error, SADDLE_INVALID_MODEL,
                               "the basis is too close to singular for ranging");
    compute_precise_solution(&stages->tableau);
    return true;
}

struct saddle_ranging *saddle_ranging_create(const struct saddle_model *model,
                                             const struct saddle_result *vertex,
                                             struct saddle_error *error)
{
    return saddle_ranging_create_with(model, vertex, (struct saddle_permit){0}, error);
}

struct saddle_ranging *saddle_ranging_create_with(const struct saddle_model *model,
                                                  const struct saddle_result *vertex,
                                                  struct saddle_permit permit,
                                                  struct saddle_error *error)
{
    if (!vertex->vertex || vertex->rows != model->rows || vertex->columns != model->columns) {
        saddle_fail(error, SADDLE_INVALID_OPTION,
                    vertex->has_integers
                        ? "a model with integer columns has no vertex, and so no ranging"
                        : "ranging needs a vertex of the model");
        return NULL;
    }
    struct saddle_ranging *self = malloc(sizeof *self);
    if (!self) {
        out_of_memory(error);
        return NULL;
    }
    *self = (struct saddle_ranging){model, .vertex = vertex};
    if (factor_basis(self, permit, error))
        return self;
    saddle_ranging_free(self);
    return NULL;
}

void saddle_ranging_free(struct saddle_ranging *self)
{
    if (!self)
        return;
    stages_free(&self->stages);
    standard_form_free(&self->form);
    free(self);
}

/* Keeps the steps for which `slack` minus the step times `rate` is not negative. */
static void narrow(struct saddle_interval *steps, double slack, double rate)
{
    double step = larger(slack, 0) / rate;
    if (rate > 0)
        steps->to = smaller(steps->to, step);
    else
        steps->from = larger(steps->from, step);
}

static void keep_dual_feasible(struct saddle_interval *steps, const struct tableau *t, int32_t j,
                               double rate)
{
    if (t->states[j] & CAN_RISE)
        narrow(steps, t->d[j], rate);
    if (t->states[j] & CAN_FALL)
        narrow(steps, -t->d[j], -rate);
}

static struct saddle_interval around(double value, struct saddle_interval steps, double unit)
{
    double one = value + steps.from * unit, other = value + steps.to * unit;
    return (struct saddle_interval){smaller(one, other) + 0.0, larger(one, other) + 0.0};
}

struct saddle_interval saddle_ranging_cost(struct saddle_ranging *self, int32_t column)
{
    struct tableau *t = &self->stages.tableau;
    struct saddle_interval steps = {-INFINITY, INFINITY};
    if (t->states[column] == BASIC) {
        compute_precise_row(t, column);
        for (int32_t k = 0; k < t->row.count; k++)
            keep_dual_feasible(&steps, t, t->row.indices[k], t->row.values[k]);
    } else {
        keep_dual_feasible(&steps, t, column, -1);
    }
    return around(self->model->objective[column], steps,
                  model_sense(self->model) * self->form.objective_unit / self->form.units[column]);
}

struct saddle_interval saddle_ranging_row(struct saddle_ranging *self, struct saddle_bound bound)
{
    struct tableau *t = &self->stages.tableau;
    int32_t logical = self->model->columns + bound.index, state = t->states[logical];
    double lower = self->model->row_lower[bound.index], upper = self->model->row_upper[bound.index];
    double value = bound.is_upper ? upper : lower, sign = bound.is_upper ? -1 : 1;
    struct saddle_interval steps = {-INFINITY, INFINITY};
    if (state == FIXED || state == (bound.is_upper ? CAN_FALL : CAN_RISE)) {
        compute_precise_column(t, logical);
        for (int32_t k = 0; k < t->column.count; k++) {
            int32_t j = t->column.indices[k];
            narrow(&steps, t->x[j] - t->lower[j], t->column.values[k]);
            narrow(&steps, t->upper[j] - t->x[j], -t->column.values[k]);
        }
        if (state != FIXED)
            narrow(&steps, t->upper[logical] - t->lower[logical], sign);
        return around(value, steps, self->form.units[logical]);
    }
    double slack = sign * (t->x[logical] - (bound.is_upper ? t->upper : t->lower)[logical]);
    double end = slack > 0 ? self->vertex->row_activities[bound.index] : value;
    return lower == upper   ? (struct saddle_interval){value, value}
           : bound.is_upper ? (struct saddle_interval){end, INFINITY}
                            : (struct saddle_interval){-INFINITY, end};
}
