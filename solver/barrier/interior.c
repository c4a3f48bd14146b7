#include "barrier/interior.h"

static int32_t list_bounds(const struct standard_form *form, const double *bounds, int32_t *out)
{
    int32_t count = 0;
    for (int32_t j = 0; j < form->variables; j++) {
        if (isinf(bounds[j]) || is_fixed(form, j))
            continue;
        if (out)
            out[count] = j;
        count++;
    }
    return count;
}

struct primal_dual primal_dual_create(struct pool *pool, const struct interior *self)
{
    struct primal_dual made = {.v = NEW_ARRAY(pool, double, self->form->variables)};
    made.y = NEW_ARRAY(pool, double, self->form->lp.rows);
    made.w = NEW_ARRAY(pool, double, self->bounds);
    made.z = NEW_ARRAY(pool, double, self->bounds);
    return made;
}

bool interior_create(struct interior *self, const struct standard_form *form)
{
    struct pool *pool = &self->pool;
    *self =
        (struct interior){form, .lower_bounds = list_bounds(form, form->lower, NULL), .threads = 1};
    self->bounds = self->lower_bounds + list_bounds(form, form->upper, NULL);
    self->bounded = NEW_ARRAY(pool, int32_t, self->bounds);
    self->point = primal_dual_create(pool, self);
    self->row_residuals = NEW_ARRAY(pool, double, form->lp.rows);
    self->cost_residuals = NEW_ARRAY(pool, double, form->variables);
    self->bound_residuals = NEW_ARRAY(pool, double, self->bounds);
    self->reduced_costs = NEW_ARRAY(pool, double, form->variables);
    if (pool->failed)
        return false;
    list_bounds(form, form->lower, self->bounded);
    list_bounds(form, form->upper, self->bounded + self->lower_bounds);
    return true;
}

void interior_free(struct interior *self)
{
    pool_free(&self->pool);
}

void interior_measure(struct interior *self)
{
    const struct standard_form *form = self->form;
    const struct primal_dual point = self->point;
    PARALLEL_FOR(self->threads, standard_form_size(form))
    for (int32_t i = 0; i < form->lp.rows; i++)
        self->row_residuals[i] =
            point.v[form->lp.columns + i] - line_product(&form->by_rows, i, point.v);
    PARALLEL_FOR(self->threads, standard_form_size(form))
    for (int32_t j = 0; j < form->variables; j++) {
        self->reduced_costs[j] = form->cost[j] - line_product(&form->by_columns, j, point.y);
        self->cost_residuals[j] = is_fixed(form, j) ? 0 : self->reduced_costs[j];
    }
    double products = 0;
    for (int32_t k = 0; k < self->bounds; k++) {
        int32_t j = self->bounded[k];
        double sign = sign_of_bound(self, k);
        self->cost_residuals[j] -= sign * point.z[k];
        self->bound_residuals[k] = sign * (point.v[j] - value_of_bound(self, k)) - point.w[k];
        products += point.w[k] * point.z[k];
    }
    self->mu = products / (double)more(1, self->bounds);
}

struct errors interior_errors(const struct interior *self, struct data_norms norms)
{
    const struct standard_form *form = self->form;
    const struct primal_dual point = self->point;
    double violation = 0, cost_violation = 0, primal = 0, dual = 0, worth = 0;
    for (int32_t j = 0; j < form->variables; j++) {
        double residual = j < form->lp.columns ? 0 : self->row_residuals[j - form->lp.columns];
        violation += square(residual * form->units[j]);
        cost_violation += square(self->cost_residuals[j] / form->units[j]);
        primal += form->cost[j] * point.v[j];
        dual += is_fixed(form, j) ? self->reduced_costs[j] * point.v[j] : 0;
        worth +=
            fabs(residual * self->reduced_costs[j]) + fabs(self->cost_residuals[j] * point.v[j]);
    }
    for (int32_t k = 0; k < self->bounds; k++) {
        violation += square(self->bound_residuals[k] * form->units[self->bounded[k]]);
        dual += sign_of_bound(self, k) * value_of_bound(self, k) * point.z[k];
    }
    double unit = form->objective_unit, offset = norms.offset + form->lp.offset;
    struct errors errors = {
        .primal_objective = offset + unit * primal,
        .dual_objective = offset + unit * dual,
        .primal = sqrt(violation) / (1 + norms.bounds),
        .dual = unit * sqrt(cost_violation) / (1 + norms.costs),
        .row_complementarity = unit * (worth + self->mu * self->bounds),
        .objective_size = objective_size(form->lp.offset - norms.fixed_cost + unit * primal, norms),
        .absolute = sqrt(violation + square(unit) * (cost_violation + square(primal - dual)))};
    errors.gap = relative_gap(errors.primal_objective, errors.dual_objective);
    errors.absolute = isfinite(errors.absolute + self->mu) ? errors.absolute : NAN;
    return errors;
}
