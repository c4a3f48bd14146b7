#include "integer/presolve/reduction.h"

#include "integer/presolve/clique_merging.h"
#include "integer/propagation/witness.h"
#include "model/model.h"
#include "model/rounding.h"
#include "model/units.h"
#include "verdict/answer.h"

#include <stdlib.h>

/* Another pass follows one that has changed this share of the rows and columns. */
#define PASS_PAYS 1e-3
enum {
    MOST_PASSES = 50,
    WORK_PER_ENTRY = 100, /* of a pass */
    /* For probing and for cliques: in passes over the model, within limits. */
    BRIEF_PATIENCE = 30,
    FULL_PATIENCE = 1000,
    MOST_PATIENCE = 500000000,
    MOST_PROBINGS = 4
};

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

void reduction_resume(struct reduction *self)
{
    self->is_done = false;
    self->has_paid = true;
    self->passes_left = MOST_PASSES;
    self->probings_left = self->effort == FULL_PRESOLVE ? MOST_PROBINGS : 1;
}

static int64_t size_of_model(const struct saddle_model *model)
{
    return model_nonzeros(model) + model->rows + model->columns;
}

bool reduction_create(struct reduction *self, const struct saddle_model *model,
                      enum presolve_effort effort, const double *witness)
{
    struct pool scratch = {0};
    *self = (struct reduction){model, .effort = effort};
    reduction_resume(self);
    struct lp lp = lp_of_model(&scratch, model);
    struct sparse rows = model_rows(model);
    struct allowance allowance = rounding_allowance(&scratch, model);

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
    self->is_done = self->is_infeasible || effort == NO_PRESOLVE;
    return true;
}

static bool begin_pass(struct reduction *self, int threads)
{
    const struct saddle_model *model = self->model;
    if (!RESERVE(self->passes, self->pass_capacity, self->pass_count + 1))
        return false;
    struct reduction_pass *pass = &self->passes[self->pass_count];
    struct lp lp = lp_of_model(&self->of_pass, model);
    struct sparse rows = model_rows(model);
    struct point units = point_create(&self->of_pass, &lp);
    struct allowance allowance = rounding_allowance(&self->of_pass, model);
    if (self->of_pass.failed || !estimate_units(&lp, &rows, units))
        return false;
    narrow_allowance(allowance, &lp, units);
    lp.offset = model->offset;
    *pass = (struct reduction_pass){presolve_create(&lp, &rows, units.x, allowance.rows, threads),
                                    model->rows, .columns = model->columns};
    if (!pass->presolve)
        return false;
    presolve_keep_whole(pass->presolve, model->is_integer);
    self->pass_count++;
    self->passes_left--;
    self->work += WORK_PER_ENTRY * size_of_model(model);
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
    double *spare_rows = self->witness ? NEW_ARRAY(&self->of_pass, double, pass->rows) : NULL;
    if (spare_rows)
        forward_through(pass, self->witness, spare_rows);
    pool_free(&self->of_pass);
    self->is_in_pass = false;
    REQUIRE_OF_WITNESS(self->witness, satisfies_model(self->witness, model), "presolve");
    return true;
}

/* Returns whether it has paid. */
static bool take_outcome(struct reduction *self, struct tightening outcome, const char *culprit)
{
    REQUIRE_OF_WITNESS(self->witness,
                       !outcome.is_infeasible && satisfies_model(self->witness, self->model),
                       culprit);
    self->work += outcome.work;
    self->is_done = self->is_infeasible |= outcome.is_infeasible;
    return pays(self->model, outcome.changes);
}

static int64_t patience_of(const struct reduction *self)
{
    int64_t passes = self->effort == FULL_PRESOLVE ? FULL_PATIENCE : BRIEF_PATIENCE;
    return fewer(MOST_PATIENCE, passes * size_of_model(self->model));
}

static bool end_probing(struct reduction *self)
{
    struct tightening probed, merged = {0};
    self->probings_left += probing_is_cut_short(self->probing);
    bool ok = probing_end(self->probing, &probed);
    probing_free(self->probing);
    self->probing = NULL;
    if (!ok || !(probed.is_infeasible || merge_cliques(self->model, patience_of(self), &merged)))
        return false;
    bool has_paid = take_outcome(self, probed, "probing");
    has_paid |= take_outcome(self, merged, "clique merging");
    self->probings_left = has_paid ? self->probings_left - 1 : 0;
    self->has_paid = probed.changes + merged.changes > 0;
    return true;
}

bool reduction_advance(struct reduction *self, int threads)
{
    if (self->survey.prober) {
        bool ok = survey_advance(&self->survey, &self->work);
        self->is_done = !self->survey.prober;
        return ok;
    }
    if (self->probing)
        return probing_advance(self->probing, threads) || end_probing(self);
    if (self->is_in_pass) {
        bool has_ended;
        return presolve_advance(self->passes[self->pass_count - 1].presolve, &has_ended, threads) &&
               (!has_ended || end_pass(self));
    }
    struct tightening tightening;
    if (!tighten_model(self->model, &tightening))
        return false;
    self->has_paid |= take_outcome(self, tightening, "tightening");
    if (self->is_infeasible)
        return true;
    if (self->passes_left == 0 || (!self->has_paid && self->probings_left == 0))
        return survey_begin(&self->survey, self->model, patience_of(self));
    if (self->has_paid)
        return begin_pass(self, threads);
    return (self->probing = probing_create(self->model, patience_of(self))) != NULL;
}

void reduction_free(struct reduction *self)
{
    for (int k = 0; k < self->pass_count; k++)
        presolve_free(self->passes[k].presolve);
    free(self->passes);
    probing_free(self->probing);
    survey_free(&self->survey);
    saddle_model_free(self->model);
    pool_free(&self->of_pass);
    pool_free(&self->pool);
}

/* Probing may have added rows. */
struct passage passage_create(struct pool *pool, const struct reduction *reduction)
{
    struct passage passage = {.reduction = reduction};
    int64_t rows = 0;
    for (int64_t k = 0; k < reduction->pass_count; k++)
        rows = more(rows, reduction->passes[k].rows);
    passage.point.x = NEW_ARRAY(pool, double, reduction->given->columns);
    passage.point.y = NEW_ARRAY(pool, double, rows);
    passage.spare_columns = NEW_ARRAY(pool, double, reduction->given->columns);
    return passage;
}

double *passage_back(struct passage self, const double *reduced)
{
    const struct saddle_model *model = self.reduction->model;
    double *x = self.point.x;
    for (int32_t j = 0; j < model->columns; j++)
        x[j] = model->is_integer[j] ? nearest_whole(reduced[j]) : reduced[j];
    for (int64_t k = self.reduction->pass_count - 1; k >= 0; k--) {
        const struct reduction_pass *pass = &self.reduction->passes[k];
        copy_vector(self.spare_columns, x, pass->kept);
        fill_vector(x, 0, pass->columns);
        for (int32_t j = 0; j < pass->kept; j++)
            x[pass->origins[j]] = self.spare_columns[j];
        fill_vector(self.spare_columns, 0, pass->columns);
        fill_vector(self.point.y, 0, pass->rows);
        postsolve(pass->presolve, self.point, self.spare_columns, false);
    }
    return x;
}

double *passage_forward(struct passage self, const double *given)
{
    copy_vector(self.point.x, given, self.reduction->given->columns);
    for (int64_t k = 0; k < self.reduction->pass_count; k++)
        forward_through(&self.reduction->passes[k], self.point.x, self.point.y);
    return self.point.x;
}
