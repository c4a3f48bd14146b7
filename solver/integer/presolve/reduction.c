#include "integer/presolve/reduction.h"

#include "integer/presolve/tightening.h"
#include "integer/propagation/witness.h"
#include "model/model.h"
#include "model/rounding.h"
#include "model/units.h"
#include "verdict/answer.h"

/* Another pass follows one that has changed this share of the rows and columns. */
#define PASS_PAYS 1e-3

/* Leaves in `numbers` where each kept column has gone. */
static void copy_columns(struct saddle_model *to, const struct lp_part *part,
                         const bool *is_integer, int32_t *numbers)
{
    const struct lp *lp = part->lp;
    for (int32_t origin = 0, j = 0; origin < lp->columns; origin++) {
        if (part->kept_columns && !part->kept_columns[origin])
            continue;
        double lower = lp->column_lower[origin], upper = lp->column_upper[origin];
        to->objective[j] = lp->cost[origin];
        to->is_integer[j] = is_integer[origin];
        to->column_lower[j] = is_integer[origin] ? round_up(lower) : lower;
        to->column_upper[j] = is_integer[origin] ? round_down(upper) : upper;
        numbers[origin] = j++;
    }
}

static void copy_rows(struct saddle_model *to, const struct lp_part *part, const int32_t *numbers)
{
    int64_t end = 0;
    for (int32_t origin = 0, i = 0; origin < part->lp->rows; origin++) {
        if (part->kept_rows && !part->kept_rows[origin])
            continue;
        to->row_lower[i] = part->lp->row_lower[origin];
        to->row_upper[i] = part->lp->row_upper[origin];
        FOR_ENTRIES (part->rows, origin, k) {
            to->entry_columns[end] = numbers[part->rows->indices[k]];
            to->entry_values[end++] = part->rows->values[k];
        }
        to->row_starts[++i] = end;
    }
}

/* NULL if out of memory. */
static struct saddle_model *compact_copy(const struct lp_part *part, const bool *is_integer)
{
    struct saddle_error no_memory;
    struct pool pool = {0};
    struct saddle_model *model = saddle_model_create(
        count_kept(part->kept_rows, part->lp->rows),
        count_kept(part->kept_columns, part->lp->columns), entries_of(part->rows), &no_memory);
    int32_t *numbers = NEW_ARRAY(&pool, int32_t, part->lp->columns);
    if (model && numbers) {
        model->offset = part->lp->offset;
        copy_columns(model, part, is_integer, numbers);
        copy_rows(model, part, numbers);
    }
    if (model && !(numbers && model_sort_entries(model, &no_memory))) {
        saddle_model_free(model);
        model = NULL;
    }
    pool_free(&pool);
    return model;
}

bool reduction_create(struct reduction *self, const struct saddle_model *model, bool presolves,
                      const double *witness)
{
    struct pool scratch = {0};
    *self = (struct reduction){model, .has_paid = true};
    struct lp lp = lp_of_model(&scratch, model);
    struct sparse rows = model_rows(model);
    struct allowance allowance = rounding_allowance(&scratch, model);
    self->scratch = point_create(&self->pool, &lp);
    self->spare_columns = NEW_ARRAY(&self->pool, double, model->columns);
    self->witness = witness ? NEW_ARRAY(&self->pool, double, model->columns) : NULL;
    if (!scratch.failed)
        uncross_bounds(&lp, allowance, &scratch);
    if (!scratch.failed && !self->pool.failed)
        self->model = compact_copy(&(struct lp_part){&lp, .rows = &rows}, model->is_integer);
    pool_free(&scratch);
    if (!self->model)
        return false;
    if (witness)
        copy_vector(self->witness, witness, model->columns);
    struct lp rounded = lp_of_model(NULL, self->model);
    int32_t row, column;
    self->is_infeasible = find_crossed_bounds(&rounded, &row, &column);
    self->is_done = self->is_infeasible || !presolves;
    return true;
}

static bool begin_pass(struct reduction *self)
{
    const struct saddle_model *model = self->model;
    struct reduction_pass *pass = &self->passes[self->pass_count];
    struct lp lp = lp_of_model(&self->of_pass, model);
    struct sparse rows = model_rows(model);
    struct point units = point_create(&self->of_pass, &lp);
    struct allowance allowance = rounding_allowance(&self->of_pass, model);
    if (self->of_pass.failed || !estimate_units(&lp, &rows, units))
        return false;
    narrow_allowance(allowance, &lp, units);
    lp.offset = model->offset;
    *pass = (struct reduction_pass){presolve_create(&lp, &rows, units.x, allowance.rows, 1),
                                    model->rows, .columns = model->columns};
    if (!pass->presolve)
        return false;
    presolve_keep_whole(pass->presolve, model->is_integer);
    self->pass_count++;
    return self->is_in_pass = true;
}

/* In place. */
static void forward_through(const struct reduction_pass *pass, double *x, double *spare_rows)
{
    fill_vector(spare_rows, 0, pass->rows);
    presolve_forward(pass->presolve, (struct point){x, spare_rows});
    for (int32_t j = 0; j < pass->kept; j++)
        x[j] = x[pass->origins[j]];
}

static bool pays(const struct saddle_model *model, int64_t changes)
{
    return (double)changes > PASS_PAYS * (model->rows + model->columns);
}

static bool end_pass(struct reduction *self)
{
    struct reduction_pass *pass = &self->passes[self->pass_count - 1];
    struct lp_part part = presolve_reduced(pass->presolve);
    struct saddle_model *model = compact_copy(&part, self->model->is_integer);
    pass->origins = NEW_ARRAY(&self->pool, int32_t, model ? model->columns : 0);
    saddle_model_free(self->model);
    self->model = model;
    if (!model || !pass->origins)
        return false;
    for (int32_t j = 0; j < pass->columns; j++)
        if (part.kept_columns[j])
            pass->origins[pass->kept++] = j;
    self->has_paid =
        pays(model, (int64_t)pass->rows + pass->columns - model->rows - model->columns);
    presolve_release(pass->presolve);
    pool_free(&self->of_pass);
    self->is_in_pass = false;
    if (self->witness)
        forward_through(pass, self->witness, self->scratch.y);
    REQUIRE_OF_WITNESS(self->witness, satisfies_model(self->witness, model), "presolve");
    return true;
}

bool reduction_advance(struct reduction *self)
{
    if (self->is_in_pass) {
        bool has_ended;
        return presolve_advance(self->passes[self->pass_count - 1].presolve, &has_ended, 1) &&
               (!has_ended || end_pass(self));
    }
    struct tightening tightening;
    if (!tighten_model(self->model, &tightening))
        return false;
    REQUIRE_OF_WITNESS(self->witness,
                       !tightening.is_infeasible && satisfies_model(self->witness, self->model),
                       "tightening");
    self->is_infeasible = tightening.is_infeasible;
    self->is_done = self->is_infeasible || self->pass_count == MOST_REDUCTION_PASSES ||
                    !(self->has_paid || pays(self->model, tightening.changes));
    return self->is_done || begin_pass(self);
}

void reduction_free(struct reduction *self)
{
    for (int k = 0; k < self->pass_count; k++)
        presolve_free(self->passes[k].presolve);
    saddle_model_free(self->model);
    pool_free(&self->of_pass);
    pool_free(&self->pool);
}

double *reduction_postsolve(struct reduction *self, const double *reduced)
{
    double *x = self->scratch.x;
    for (int32_t j = 0; j < self->model->columns; j++)
        x[j] = self->model->is_integer[j] ? nearest_whole(reduced[j]) : reduced[j];
    for (int k = self->pass_count - 1; k >= 0; k--) {
        const struct reduction_pass *pass = &self->passes[k];
        copy_vector(self->spare_columns, x, pass->kept);
        fill_vector(x, 0, pass->columns);
        for (int32_t j = 0; j < pass->kept; j++)
            x[pass->origins[j]] = self->spare_columns[j];
        fill_vector(self->spare_columns, 0, pass->columns);
        fill_vector(self->scratch.y, 0, pass->rows);
        postsolve(pass->presolve, self->scratch, self->spare_columns, false);
    }
    return x;
}

double *reduction_forward(struct reduction *self, const double *given)
{
    copy_vector(self->scratch.x, given, self->given->columns);
    for (int k = 0; k < self->pass_count; k++)
        forward_through(&self->passes[k], self->scratch.x, self->scratch.y);
    return self->scratch.x;
}
