#include "integer/presolve/prober.h"

#include <stdlib.h>

/* The order is mixed by a random factor to this power, so that no kind of column is left for last.
 */
#define POWER_OF_CHANCE 4
enum {
    MOST_CONTINUOUS = 30
};

static int by_rows(const void *a, const void *b)
{
    const struct ranked_column *one = a, *other = b;
    return one->rows != other->rows ? (one->rows < other->rows) - (one->rows > other->rows)
                                    : one->column - other->column;
}

static bool is_loose(const struct mip *problem, int32_t i)
{
    int32_t continuous = 0;
    FOR_ENTRIES (&problem->by_rows, i, k)
        continuous += !problem->is_integer[problem->by_rows.indices[k]];
    return continuous > MOST_CONTINUOUS;
}

/* One binary seldom makes a row of many continuous columns imply anything, and following such rows
 * can be most of the work. So the columns are made to forget them. */
static void forget_loose_rows(struct prober *self)
{
    struct sparse *columns = &self->problem.by_columns;
    bool *is_forgotten = NEW_ARRAY(&self->pool, bool, self->problem.rows);
    int64_t end = 0;
    for (int32_t i = 0; is_forgotten && i < self->problem.rows; i++)
        is_forgotten[i] = is_loose(&self->problem, i);
    for (int32_t j = 0; is_forgotten && j < columns->lines; j++) {
        int64_t begin = end;
        FOR_ENTRIES (columns, j, k) {
            columns->indices[end] = columns->indices[k];
            columns->values[end] = columns->values[k];
            end += !is_forgotten[columns->indices[k]];
        }
        columns->starts[j] = begin;
    }
    columns->starts[columns->lines] = end;
}

struct prober *prober_create(const struct saddle_model *model, int64_t most_work)
{
    struct prober *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    self->gives_up_at = most_work;
    self->stride = 1;
    self->order = NEW_ARRAY(&self->pool, struct ranked_column, model->columns);
    self->consequences = NEW_ARRAY(&self->pool, struct consequence, model->columns);
    self->places = NEW_ARRAY(&self->pool, int32_t, model->columns);
    bool ok = !self->pool.failed && mip_create(&self->problem, model) &&
              domain_create(&self->domain, &self->problem, &self->work);
    if (ok && domain_propagate(&self->domain)) {
        domain_commit(&self->domain);
        forget_loose_rows(self);
    }
    if (!ok || self->pool.failed) {
        prober_free(self);
        return NULL;
    }
    uint64_t random = 0;
    for (int32_t k = 0; k < self->problem.integer_count; k++) {
        int32_t j = self->problem.integers[k];
        self->order[k] =
            (struct ranked_column){j, (double)length_of(&self->problem.by_columns, j) *
                                          pow(random_between(&random, 0, 1), POWER_OF_CHANCE)};
    }
    qsort(self->order, (size_t)self->problem.integer_count, sizeof *self->order, by_rows);
    return self;
}

void prober_free(struct prober *self)
{
    if (!self)
        return;
    domain_free(&self->domain);
    mip_free(&self->problem);
    pool_free(&self->pool);
    free(self);
}

int32_t prober_next(struct prober *self, int64_t until)
{
    while (self->count > 0)
        self->places[self->consequences[--self->count].column] = 0;
    while (prober_goes_on(self) && self->work < until) {
        int32_t j = self->order[self->next].column;
        self->next += self->stride;
        if (is_binary(&self->domain, j))
            return j;
    }
    return -1;
}

bool prober_suppose(struct prober *self, int32_t binary, enum direction value)
{
    struct domain *domain = &self->domain;
    if (!domain_impose(domain, value_of(domain, binary, value)))
        return false;
    for (int32_t place = 1; place < domain->trail_length; place++) {
        int32_t j = domain->trail[place].change.column;
        double lower = domain->global_lower[j], upper = domain->global_upper[j];
        if (self->places[j] == 0) {
            self->consequences[self->count] =
                (struct consequence){j, {lower, lower}, {upper, upper}};
            self->places[j] = ++self->count;
        }
        self->consequences[self->places[j] - 1].lower[value] = domain->lower[j];
        self->consequences[self->places[j] - 1].upper[value] = domain->upper[j];
    }
    return true;
}
