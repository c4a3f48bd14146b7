#include "integer/presolve/probing.h"

#include "integer/presolve/new_rows.h"
#include "integer/presolve/prober.h"

#include <stdlib.h>

/* A coefficient changes by this share of it or more, and not to below this share of the terms. */
#define LEAST_CHANGE 1e-3
#define LEAST_COEFFICIENT 1e-6
#define SHARE_TO_START_AGAIN 0.1
enum {
    LONGEST_ROW = 200 /* whose coefficient may change */
};

struct probing {
    struct saddle_model *model;
    struct prober *prober;
    int64_t patience, fixed;
    bool *is_tied, *is_narrowed; /* by column */
    struct new_rows ties;
    /* By row, since two changes of one need not hold together. */
    struct stronger_row {
        int64_t entry; /* counted from 1 */
        double value, bound, gain;
    } *stronger;
    struct pool pool;
};

struct probing *probing_create(struct saddle_model *model, int64_t patience)
{
    struct probing *self = calloc(1, sizeof *self);
    if (!self)
        return NULL;
    *self = (struct probing){model, prober_create(model, patience), .patience = patience};
    self->is_tied = NEW_ARRAY(&self->pool, bool, model->columns);
    self->is_narrowed = NEW_ARRAY(&self->pool, bool, model->columns);
    self->stronger = NEW_ARRAY(&self->pool, struct stronger_row, model->rows);
    if (self->prober && !self->pool.failed)
        return self;
    probing_free(self);
    return NULL;
}

void probing_free(struct probing *self)
{
    if (!self)
        return;
    prober_free(self->prober);
    new_rows_free(&self->ties);
    pool_free(&self->pool);
    free(self);
}

/* For `sign` times the row, which has only an upper bound. At the binary's other value, the rest of
 * the row keeps the room that it had. At this one it gets just what it can use. */
static void strengthen(struct probing *self, int32_t i, double sign, struct bound_change premise)
{
    const struct domain *domain = &self->prober->domain;
    const struct sparse *rows = &self->prober->problem.by_rows;
    double other = opposite_of(premise).value, usable = 0, terms = 0;
    int64_t entry = 0;
    FOR_ENTRIES (rows, i, k) {
        int32_t j = rows->indices[k];
        double a = sign * rows->values[k];
        double term = j == premise.column ? 0 : a * (a > 0 ? domain->upper : domain->lower)[j];
        entry = j == premise.column ? k : entry;
        usable += term;
        terms += fabs(term);
    }
    self->prober->work += 3 * length_of(rows, i);
    double a = sign * rows->values[entry];
    double room = (sign > 0 ? self->model->row_upper[i] : -self->model->row_lower[i]) - a * other;
    double value = (room - usable) / (premise.value - other);
    double gain = (value - a) * (premise.value - other) / fabs(a);
    if (gain > larger(LEAST_CHANGE, self->stronger[i].gain) && gain < 1 &&
        fabs(value) > LEAST_COEFFICIENT * (terms + fabs(a * other)) + 100 * domain->slops[i])
        self->stronger[i] =
            (struct stronger_row){entry + 1, sign * value, sign * (room + value * other), gain};
}

static void strengthen_rows_of(struct probing *self, struct bound_change premise)
{
    const struct sparse *columns = &self->prober->problem.by_columns;
    FOR_ENTRIES (columns, premise.column, k) {
        int32_t i = columns->indices[k];
        const struct row_state *row = &self->prober->domain.rows[i];
        double lower = self->model->row_lower[i], upper = self->model->row_upper[i];
        if (length_of(&self->prober->problem.by_rows, i) > LONGEST_ROW ||
            !isfinite(lower) == !isfinite(upper))
            continue;
        if (isfinite(upper) ? row->infinite[1] == 0 : row->infinite[0] == 0)
            strengthen(self, i, isfinite(upper) ? 1 : -1, premise);
    }
}

static void note_find(struct probing *self)
{
    self->prober->gives_up_at = self->prober->work + self->patience;
}

static void tie(struct probing *self, int32_t binary, const struct consequence *c)
{
    double slope = c->lower[UP] - c->lower[DOWN];
    double constant = c->lower[DOWN] - slope * self->prober->domain.global_lower[binary];
    if (fabs(slope) <= LEAST_COEFFICIENT * (1 + fabs(c->lower[DOWN])))
        return;
    new_rows_put(&self->ties, c->column, 1);
    new_rows_put(&self->ties, binary, -slope);
    new_rows_end(&self->ties, constant, constant);
    self->is_tied[c->column] = true;
    note_find(self);
}

static void use_consequences(struct probing *self, int32_t binary)
{
    const struct prober *prober = self->prober;
    struct domain *domain = &self->prober->domain;
    for (const struct consequence *c = prober->consequences;
         c < prober->consequences + prober->count; c++) {
        int64_t before = domain->trail_length;
        if (c->lower[DOWN] == c->upper[DOWN] && c->lower[UP] == c->upper[UP] &&
            !self->is_tied[c->column])
            tie(self, binary, c);
        domain_tighten(domain,
                       (struct bound_change){c->column, UP, smaller(c->lower[DOWN], c->lower[UP])});
        domain_tighten(
            domain, (struct bound_change){c->column, DOWN, larger(c->upper[DOWN], c->upper[UP])});
        self->is_narrowed[c->column] |= domain->trail_length > before;
    }
}

/* Returns whether the value is possible. If not, the domain has the other. */
static bool suppose(struct probing *self, int32_t binary, enum direction value)
{
    struct domain *domain = &self->prober->domain;
    bool is_possible = prober_suppose(self->prober, binary, value);
    if (is_possible)
        strengthen_rows_of(self, value_of(domain, binary, value));
    domain_undo(domain, 0);
    if (!is_possible)
        domain_tighten(domain, value_of(domain, binary, !value));
    return is_possible;
}

static void probe(struct probing *self, int32_t binary)
{
    struct domain *domain = &self->prober->domain;
    if (suppose(self, binary, UP) && suppose(self, binary, DOWN))
        use_consequences(self, binary);
    if (!domain_propagate(domain))
        return;
    for (int32_t place = 0; place < domain->trail_length; place++)
        if (is_fixed(domain, domain->trail[place].change.column)) {
            note_find(self);
            self->fixed++;
        }
    domain_commit(domain);
}

bool probing_is_cut_short(const struct probing *self)
{
    return prober_goes_on(self->prober) &&
           (double)self->fixed > SHARE_TO_START_AGAIN * self->model->columns;
}

bool probing_advance(struct probing *self)
{
    int64_t began_at = self->prober->work;
    for (int32_t j; (j = prober_next(self->prober, began_at)) >= 0;)
        if (!self->is_tied[j])
            probe(self, j);
    return prober_goes_on(self->prober) && !probing_is_cut_short(self);
}

bool probing_end(struct probing *self, struct tightening *outcome)
{
    struct saddle_model *model = self->model;
    const struct domain *domain = &self->prober->domain;
    *outcome = (struct tightening){self->ties.count, domain->is_empty, self->prober->work};
    for (int32_t j = 0; !domain->is_empty && j < model->columns; j++)
        if (model->is_integer[j] || is_fixed(domain, j) || self->is_narrowed[j])
            take_bounds(model, domain, j, outcome);
    for (int32_t i = 0; i < model->rows; i++) {
        struct stronger_row row = self->stronger[i];
        if (row.entry == 0)
            continue;
        model->entry_values[row.entry - 1] = row.value;
        *(isfinite(model->row_upper[i]) ? &model->row_upper[i] : &model->row_lower[i]) =
            row.bound + 0.0;
        outcome->changes++;
    }
    return !domain->failed && new_rows_add_to(&self->ties, model);
}
