#include "integer/cuts/separation.h"

#include "integer/cuts/knapsack.h"

#include <stdlib.h>

static bool has_whole_activity(const struct separation *self, int32_t i)
{
    FOR_ENTRIES (&self->rows, i, k)
        if (!self->is_integer[self->rows.indices[k]] ||
            self->rows.values[k] != rint(self->rows.values[k]))
            return false;
    return true;
}

static void describe_variables(struct separation *self)
{
    const struct subproblem *subproblem = self->subproblem;
    const struct saddle_model *model = subproblem->relaxation.model;
    copy_vector(self->x, subproblem->point.x, self->n);
    copy_vector(self->lower, subproblem->domain.global_lower, self->n);
    copy_vector(self->upper, subproblem->domain.global_upper, self->n);
    memcpy(self->is_integer, model->is_integer, (size_t)self->n);
    for (int32_t i = 0, j = self->n; i < model->rows; i++, j++) {
        self->x[j] = line_product(&self->rows, i, self->x);
        self->is_integer[j] = has_whole_activity(self, i);
        self->lower[j] = self->is_integer[j] ? round_up(model->row_lower[i]) : model->row_lower[i];
        self->upper[j] =
            self->is_integer[j] ? round_down(model->row_upper[i]) : model->row_upper[i];
    }
}

/* The tightest that it becomes, for a bound on this side. */
static double reach_of(const struct separation *self, enum direction side,
                       struct variable_bound bound)
{
    double z = ((bound.factor > 0) == (side == UP) ? self->lower : self->upper)[bound.column];
    return (side == UP ? -1 : 1) * (bound.factor * z + bound.constant);
}

/* Of two that are equally close, the one that can become tighter is better. */
void keep_if_closer(struct separation *self, int32_t j, enum direction side,
                    struct variable_bound bound)
{
    struct variable_bound *kept = &self->variable_bounds[j][side], before = *kept;
    double distance = distance_to_variable_bound(self, j, side);
    *kept = bound;
    double gain = distance - distance_to_variable_bound(self, j, side);
    if (self->lower[bound.column] == self->upper[bound.column] ||
        !(gain > EQUALLY_CLOSE ||
          (gain > -EQUALLY_CLOSE && reach_of(self, side, bound) > reach_of(self, side, before))))
        *kept = before;
}

/* From the rows that have one continuous column and one integer. */
static void find_variable_bounds(struct separation *self)
{
    const struct sparse *rows = &self->rows;
    for (int32_t j = 0; j < self->n; j++)
        self->variable_bounds[j][DOWN].column = self->variable_bounds[j][UP].column = -1;
    for (int32_t i = 0; i < rows->lines; i++) {
        if (length_of(rows, i) != 2)
            continue;
        bool is_first_integer = self->is_integer[rows->indices[rows->starts[i]]];
        int64_t own = rows->starts[i] + is_first_integer,
                other = rows->starts[i] + !is_first_integer;
        int32_t j = rows->indices[own], z = rows->indices[other];
        if (self->is_integer[j] || !self->is_integer[z])
            continue;
        double a = rows->values[own], factor = -rows->values[other] / a;
        keep_if_closer(self, j, a > 0,
                       (struct variable_bound){z, factor, self->upper[self->n + i] / a});
        keep_if_closer(self, j, a < 0,
                       (struct variable_bound){z, factor, self->lower[self->n + i] / a});
    }
}

bool separation_create(struct separation *self, struct subproblem *subproblem,
                       struct candidates *candidates)
{
    const struct saddle_model *model = subproblem->relaxation.model;
    int32_t variables = model->columns + model->rows;
    struct pool *pool = &self->pool;
    *self = (struct separation){subproblem, model_rows(model), subproblem->problem.by_columns,
                                .n = model->columns, .candidates = candidates};
    self->x = NEW_ARRAY(pool, double, variables);
    self->lower = NEW_ARRAY(pool, double, variables);
    self->upper = NEW_ARRAY(pool, double, variables);
    self->is_integer = NEW_ARRAY(pool, bool, variables);
    self->variable_bounds = pool_allocate(pool, self->n, sizeof *self->variable_bounds);
    self->sum = sum_create(pool, variables);
    self->integers = sum_create(pool, variables);
    self->terms = NEW_ARRAY(pool, struct term, variables);
    self->spare = NEW_ARRAY(pool, double, (int64_t)variables + 1);
    self->cut = sum_create(pool, self->n);
    if (pool->failed)
        return false;
    describe_variables(self);
    find_variable_bounds(self);
    const struct survey *survey = subproblem->survey;
    for (int64_t k = 0; k < survey->count; k++)
        keep_if_closer(self, survey->bounds[k].column, survey->bounds[k].side,
                       survey->bounds[k].bound);
    subproblem->counts.work += 15 * survey->count;
    subproblem->counts.work += 3 * entries_of(&self->rows) + 20 * (int64_t)variables;
    return true;
}

void separation_free(struct separation *self)
{
    self->subproblem->failed |= self->pool.failed;
    free(self->implications);
    pool_free(&self->pool);
}
