#include "phase/standard_form.h"

#include "model/units.h"
#include "phase/equilibration.h"
#include "support/numeric.h"

/* A value of the first size has a rounding error of about 1e-9, which is the simplex method's
 * tolerance. A far bound is also the second number of times any that excludes 0. */
#define LEAST_FAR_BOUND 0x1p22
#define FAR_MARGIN 1e3

static void copy_columns(struct standard_form *form, const struct lp_part *source,
                         const double *units, int32_t *numbers)
{
    for (int32_t origin = 0, j = 0; origin < source->lp->columns; origin++) {
        if (source->kept_columns && !source->kept_columns[origin])
            continue;
        form->cost[j] = source->lp->cost[origin];
        form->lower[j] = source->lp->column_lower[origin];
        form->upper[j] = source->lp->column_upper[origin];
        form->units[j] = units[origin];
        form->origins[j] = origin;
        numbers[origin] = j++;
    }
}

/* Row i, after those before it, with its columns under their new numbers. */
static void append_row(const struct sparse *to, int32_t i, const struct sparse *from,
                       int32_t origin, const int32_t *numbers)
{
    int64_t end = to->starts[i];
    for (int64_t k = from->starts[origin], last = from->starts[origin + 1]; k < last; k++) {
        to->indices[end] = numbers[from->indices[k]];
        to->values[end++] = from->values[k];
    }
    to->starts[i + 1] = end;
}

static void copy_rows(struct standard_form *form, const struct lp_part *source, const double *units,
                      const int32_t *numbers)
{
    for (int32_t origin = 0, i = 0; origin < source->lp->rows; origin++) {
        if (source->kept_rows && !source->kept_rows[origin])
            continue;
        int32_t logical = form->lp.columns + i;
        form->lower[logical] = source->lp->row_lower[origin];
        form->upper[logical] = source->lp->row_upper[origin];
        form->units[logical] = 1 / units[origin];
        form->origins[logical] = origin;
        append_row(&form->by_rows, i++, source->rows, origin, numbers);
    }
}

static bool allocate(struct standard_form *form, int32_t m, int32_t n, int64_t entries)
{
    struct pool *pool = &form->pool;
    form->variables = n + m;
    form->cost = NEW_ARRAY(pool, double, n + m);
    form->lower = NEW_ARRAY(pool, double, n + m);
    form->upper = NEW_ARRAY(pool, double, n + m);
    form->by_rows = sparse_create(pool, m, n, entries);
    if (pool->failed)
        return false;
    form->lp = (struct lp){m,
                           n,
                           0,
                           form->cost,
                           form->lower,
                           form->upper,
                           form->lower + n,
                           .row_upper = form->upper + n};
    return true;
}

bool standard_form_create(struct standard_form *form, const struct lp_part *source,
                          struct point units, int threads)
{
    int32_t m = count_kept(source->kept_rows, source->lp->rows);
    int32_t n = count_kept(source->kept_columns, source->lp->columns);
    struct pool scratch = {0};
    *form =
        (struct standard_form){.objective_unit = 1, .threads = threads, .pool.threads = threads};
    form->units = NEW_ARRAY(&form->pool, double, n + m);
    form->origins = NEW_ARRAY(&form->pool, int32_t, n + m);
    int32_t *numbers = NEW_ARRAY(&scratch, int32_t, source->lp->columns);
    bool ok = allocate(form, m, n, entries_of(source->rows)) && numbers;
    if (ok) {
        form->lp.offset = source->lp->offset;
        copy_columns(form, source, units.x, numbers);
        copy_rows(form, source, units.y, numbers);
    }
    pool_free(&scratch);
    return ok;
}

static bool build_columns(struct standard_form *form)
{
    int32_t m = form->lp.rows, n = form->lp.columns;
    int64_t entries = form->by_rows.starts[m];
    struct sparse *columns = &form->by_columns;
    form->pool.threads = form->threads;
    *columns = sparse_create(&form->pool, n + m, m, entries + m);
    if (form->pool.failed)
        return false;
    sparse_transpose(&form->by_rows, columns, form->threads);
    for (int32_t i = 0; i < m; i++) {
        columns->indices[entries + i] = i;
        columns->values[entries + i] = -1;
        columns->starts[n + i + 1] = entries + i + 1;
    }
    return true;
}

static void scale_vectors(struct standard_form *form)
{
    form->objective_unit = normalize_vectors(&form->lp, form->units);
    form->far = LEAST_FAR_BOUND;
    for (int32_t j = 0; j < form->variables; j++)
        form->far = larger(form->far, FAR_MARGIN * larger(form->lower[j], -form->upper[j]));
}

bool standard_form_finish(struct standard_form *form)
{
    if (!equilibrate(&form->by_rows, form->units))
        return false;
    scale_vectors(form);
    return build_columns(form);
}

bool standard_form_in_units(struct standard_form *form, const struct saddle_model *model,
                            double *units)
{
    struct sparse rows = model_rows(model);
    struct lp lp = {model->rows,
                    model->columns,
                    0,
                    model->objective,
                    model->column_lower,
                    model->column_upper,
                    model->row_lower,
                    .row_upper = model->row_upper};
    complete_units(&rows, units);
    if (!standard_form_create(form, &(struct lp_part){&lp, .rows = &rows},
                              (struct point){units, units + lp.columns}, 1))
        return false;
    copy_vector(form->units, units, form->variables);
    apply_units(&form->by_rows, form->units);
    return build_columns(form);
}

bool standard_form_of_part(struct standard_form *part, const struct standard_form *whole,
                           const int32_t *variables, int32_t count, const int32_t *numbers)
{
    int32_t n = count;
    int64_t entries = 0;
    while (n > 0 && variables[n - 1] >= whole->lp.columns)
        entries += length_of(&whole->by_rows, variables[--n] - whole->lp.columns);
    *part = (struct standard_form){.objective_unit = whole->objective_unit, .far = whole->far};
    if (!allocate(part, count - n, n, entries))
        return false;
    for (int32_t j = 0; j < count; j++) {
        part->cost[j] = whole->cost[variables[j]];
        part->lower[j] = whole->lower[variables[j]];
        part->upper[j] = whole->upper[variables[j]];
    }
    for (int32_t i = 0; i < count - n; i++)
        append_row(&part->by_rows, i, &whole->by_rows, variables[n + i] - whole->lp.columns,
                   numbers);
    return build_columns(part);
}

void standard_form_take_vectors(struct standard_form *form, const struct lp *lp)
{
    copy_vector(form->cost, lp->cost, lp->columns);
    copy_vector(form->lp.column_lower, lp->column_lower, lp->columns);
    copy_vector(form->lp.column_upper, lp->column_upper, lp->columns);
    copy_vector(form->lp.row_lower, lp->row_lower, lp->rows);
    copy_vector(form->lp.row_upper, lp->row_upper, lp->rows);
    scale_vectors(form);
}

bool standard_form_of_model(struct standard_form *form, const struct saddle_model *model)
{
    struct pool scratch = {0};
    struct lp lp = lp_of_model(&scratch, model);
    struct sparse rows = model_rows(model);
    struct point units = point_create(&scratch, &lp);
    *form = (struct standard_form){0};
    bool ok = !scratch.failed && estimate_units(&lp, &rows, units) &&
              standard_form_create(form, &(struct lp_part){&lp, .rows = &rows}, units, 1) &&
              standard_form_finish(form);
    pool_free(&scratch);
    return ok;
}

void standard_form_free(struct standard_form *form)
{
    pool_free(&form->pool);
}

void standard_form_unscale(const struct standard_form *form, struct iterate *to, struct point from,
                           const double *reduced_costs)
{
    PARALLEL_FOR(form->threads, form->lp.columns)
    for (int32_t j = 0; j < form->lp.columns; j++) {
        to->point.x[j] = from.x[j] * form->units[j];
        to->reduced_costs[j] = reduced_costs[j] * form->objective_unit / form->units[j];
    }
    PARALLEL_FOR(form->threads, form->lp.rows)
    for (int32_t i = 0; i < form->lp.rows; i++)
        to->point.y[i] = from.y[i] * form->objective_unit / form->units[form->lp.columns + i];
}
