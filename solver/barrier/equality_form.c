#include "barrier/equality_form.h"

enum group {
    HAS_LOWER,
    HAS_BOTH,
    HAS_UPPER,
    HAS_NEITHER,
    IS_FIXED,
    GROUPS
};

enum {
    UNNUMBERED = -1
};

static enum group group_of(const struct standard_form *source, int32_t j)
{
    bool has_lower = isfinite(source->lower[j]), has_upper = isfinite(source->upper[j]);
    return source->lower[j] == source->upper[j] ? IS_FIXED
           : has_lower                          ? (has_upper ? HAS_BOTH : HAS_LOWER)
                                                : (has_upper ? HAS_UPPER : HAS_NEITHER);
}

static bool is_left_out(const struct standard_form *source, int32_t j)
{
    return j >= source->lp.columns && source->lower[j] == source->upper[j];
}

/* The new numbers of the standard form's variables, and the old ones of the rows. */
struct numbering {
    int32_t *variables, *old_rows;
    int32_t ends[GROUPS];
};

static void number_variable(struct numbering *numbering, const uint8_t *groups, int32_t j)
{
    if (numbering->variables[j] == UNNUMBERED && groups[j] < GROUPS)
        numbering->variables[j] = numbering->ends[groups[j]]++;
}

static void number_lines(struct numbering *numbering, const struct standard_form *source,
                         struct line_order order, uint8_t *groups)
{
    const struct sparse *rows = &source->by_rows;
    int32_t counts[GROUPS + 1] = {0};
    for (int32_t j = 0; j < source->variables; j++) {
        counts[groups[j] = is_left_out(source, j) ? GROUPS : group_of(source, j)]++;
        numbering->variables[j] = UNNUMBERED;
    }
    for (int group = 1; group < GROUPS; group++)
        numbering->ends[group] = numbering->ends[group - 1] + counts[group - 1];
    for (int32_t k = 0, count = 0; k < order.count; k++) {
        int32_t i = order.lines[k];
        if (i < 0)
            continue;
        numbering->old_rows[count++] = i;
        for (int64_t at = rows->starts[i]; at < rows->starts[i + 1]; at++)
            number_variable(numbering, groups, rows->indices[at]);
        number_variable(numbering, groups, source->lp.columns + i);
    }
    for (int32_t j = 0; j < source->lp.columns; j++)
        number_variable(numbering, groups, j);
}

static bool allocate(struct equality_form *self, const struct standard_form *source, int32_t n,
                     int32_t nodes)
{
    struct pool *pool = &self->pool;
    int32_t m = source->lp.rows;
    int64_t entries = entries_of(&source->by_rows) + n - source->lp.columns;
    self->lp = (struct lp){m, n, source->lp.offset, .cost = NEW_ARRAY(pool, double, n)};
    self->lp.column_lower = NEW_ARRAY(pool, double, n);
    self->lp.column_upper = NEW_ARRAY(pool, double, n);
    self->lp.row_lower = self->lp.row_upper = NEW_ARRAY(pool, double, m);
    self->by_rows = sparse_create(pool, m, n, entries);
    self->by_columns = sparse_create(pool, n, m, entries);
    self->order = (struct line_order){nodes, NEW_ARRAY(pool, int32_t, nodes)};
    self->units = point_create(pool, &self->lp);
    self->column_origins = NEW_ARRAY(pool, int32_t, n);
    self->row_origins = NEW_ARRAY(pool, int32_t, m);
    return !pool->failed;
}

static void copy_variables(struct equality_form *self, const struct standard_form *source,
                           const int32_t *numbers, int threads)
{
    PARALLEL_FOR(threads, source->variables)
    for (int32_t old = 0; old < source->variables; old++) {
        int32_t j = numbers[old];
        if (j == UNNUMBERED)
            continue;
        self->lp.cost[j] = source->cost[old];
        self->lp.column_lower[j] = source->lower[old];
        self->lp.column_upper[j] = source->upper[old];
        self->units.x[j] = source->units[old];
        self->column_origins[j] = old < source->lp.columns ? source->origins[old] : -1;
    }
}

static void copy_rows(struct equality_form *self, const struct standard_form *source,
                      const struct numbering *numbering, int threads)
{
    const struct sparse *from = &source->by_rows;
    const struct sparse *to = &self->by_rows;
    const int32_t *logicals = numbering->variables + source->lp.columns;
    for (int32_t i = 0; i < to->lines; i++)
        to->starts[i + 1] = to->starts[i] + length_of(from, numbering->old_rows[i]) +
                            (logicals[numbering->old_rows[i]] != UNNUMBERED);
    PARALLEL_FOR(threads, entries_of(from))
    for (int32_t i = 0; i < to->lines; i++) {
        int32_t old = numbering->old_rows[i], logical = source->lp.columns + old;
        int64_t end = to->starts[i];
        for (int64_t at = from->starts[old]; at < from->starts[old + 1]; at++) {
            to->indices[end] = numbering->variables[from->indices[at]];
            to->values[end++] = from->values[at];
        }
        if (logicals[old] != UNNUMBERED) {
            to->indices[end] = logicals[old];
            to->values[end] = -1;
        }
        self->lp.row_lower[i] = logicals[old] == UNNUMBERED ? source->lower[logical] : 0;
        self->units.y[i] = source->units[logical];
        self->row_origins[i] = source->origins[logical];
    }
}

bool equality_form_create(struct equality_form *self, const struct standard_form *source,
                          struct line_order order, int threads)
{
    struct pool scratch = {0};
    struct numbering numbering = {.variables = NEW_ARRAY(&scratch, int32_t, source->variables)};
    numbering.old_rows = NEW_ARRAY(&scratch, int32_t, source->lp.rows);
    uint8_t *groups = NEW_ARRAY(&scratch, uint8_t, source->variables);
    const int32_t *ends = numbering.ends;
    *self = (struct equality_form){.objective_unit = source->objective_unit, .far = source->far};
    if (!scratch.failed)
        number_lines(&numbering, source, order, groups);
    bool ok = !scratch.failed && allocate(self, source, ends[IS_FIXED], order.count);
    if (ok) {
        self->sides[0] = (struct bound_side){{0, ends[HAS_BOTH]}, 1, self->lp.column_lower};
        self->sides[1] =
            (struct bound_side){{ends[HAS_LOWER], ends[HAS_UPPER]}, -1, self->lp.column_upper};
        self->first_fixed = ends[HAS_NEITHER];
        copy_variables(self, source, numbering.variables, threads);
        copy_rows(self, source, &numbering, threads);
        sparse_transpose(&self->by_rows, &self->by_columns, threads);
        for (int32_t k = 0, i = 0; k < order.count; k++)
            self->order.lines[k] = order.lines[k] < 0 ? ~numbering.variables[~order.lines[k]] : i++;
    }
    pool_free(&scratch);
    return ok;
}

void equality_form_free(struct equality_form *self)
{
    pool_free(&self->pool);
}

void equality_form_unscale(const struct equality_form *self, struct iterate *to, struct point from,
                           bool is_ray, int threads)
{
    const struct lp *lp = &self->lp;
    PARALLEL_FOR(threads, equality_form_size(self))
    for (int32_t j = 0; j < lp->columns; j++) {
        double x = is_ray ? from.x[j] : clamp(from.x[j], lp->column_lower[j], lp->column_upper[j]);
        double reduced_cost =
            (is_ray ? 0 : lp->cost[j]) - line_product(&self->by_columns, j, from.y);
        to->point.x[j] = x * self->units.x[j];
        to->reduced_costs[j] = reduced_cost * self->objective_unit / self->units.x[j];
    }
    PARALLEL_FOR(threads, lp->rows)
    for (int32_t i = 0; i < lp->rows; i++)
        to->point.y[i] = from.y[i] * self->objective_unit / self->units.y[i];
}

void equality_form_scale(const struct equality_form *self, struct point point, int threads)
{
    const struct sparse *rows = &self->by_rows;
    PARALLEL_FOR(threads, self->lp.columns)
    for (int32_t j = 0; j < self->lp.columns; j++)
        point.x[j] = self->column_origins[j] < 0 ? 0 : point.x[j] / self->units.x[j];
    PARALLEL_FOR(threads, equality_form_size(self))
    for (int32_t i = 0; i < self->lp.rows; i++) {
        int32_t last = length_of(rows, i) > 0 ? rows->indices[rows->starts[i + 1] - 1] : -1;
        if (last >= 0 && self->column_origins[last] < 0)
            point.x[last] = line_product(rows, i, point.x);
        point.y[i] *= self->units.y[i] / self->objective_unit;
    }
}
