#include "integer/presolve/deductions.h"

#include "integer/presolve/new_rows.h"

/* A coefficient changes by this share of it or more, and not to below this share of the terms. */
#define LEAST_CHANGE 1e-3
#define LEAST_COEFFICIENT 1e-6
enum {
    LONGEST_ROW = 200 /* whose coefficient may change */
};

bool deductions_create(struct deductions *self, const struct saddle_model *model, int64_t patience)
{
    *self = (struct deductions){model, prober_create(model, patience), .patience = patience};
    self->ties = NEW_ARRAY(&self->pool, struct tie, model->columns);
    self->is_narrowed = NEW_ARRAY(&self->pool, bool, model->columns);
    self->stronger = NEW_ARRAY(&self->pool, struct stronger_row, model->rows);
    return self->prober && !self->pool.failed;
}

void deductions_free(struct deductions *self)
{
    prober_free(self->prober);
    pool_free(&self->pool);
}

/* For `sign` times the row, which has only an upper bound. At the binary's other value, the rest of
 * the row keeps the room that it had. At this one it gets just what it can use. */
static void strengthen(struct deductions *self, int32_t i, double sign, struct bound_change premise)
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

static void strengthen_rows_of(struct deductions *self, struct bound_change premise)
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

static void note_find(struct deductions *self)
{
    self->prober->gives_up_at = self->prober->work + self->patience;
}

static bool is_tied(const struct deductions *self, int32_t j)
{
    return self->ties[j].slope != 0;
}

static void tie(struct deductions *self, int32_t j, struct tie to)
{
    if (is_tied(self, j) || to.slope == 0)
        return;
    self->ties[j] = to;
    note_find(self);
}

static void narrow(struct deductions *self, int32_t j, double lower, double upper)
{
    struct domain *domain = &self->prober->domain;
    int64_t before = domain->trail_length;
    domain_tighten(domain, (struct bound_change){j, UP, lower});
    domain_tighten(domain, (struct bound_change){j, DOWN, upper});
    self->is_narrowed[j] |= domain->trail_length > before;
}

static void use_consequences(struct deductions *self, int32_t binary)
{
    const struct prober *prober = self->prober;
    for (const struct consequence *c = prober->consequences;
         c < prober->consequences + prober->count; c++) {
        double slope = c->lower[UP] - c->lower[DOWN];
        if (c->lower[DOWN] == c->upper[DOWN] && c->lower[UP] == c->upper[UP] &&
            fabs(slope) > LEAST_COEFFICIENT * (1 + fabs(c->lower[DOWN])))
            tie(self, c->column,
                (struct tie){binary, slope,
                             c->lower[DOWN] - slope * prober->domain.global_lower[binary]});
        narrow(self, c->column, smaller(c->lower[DOWN], c->lower[UP]),
               larger(c->upper[DOWN], c->upper[UP]));
    }
}

/* Returns whether the value is possible. If not, the domain has the other. */
static bool suppose(struct deductions *self, int32_t binary, enum direction value)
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

static void commit(struct deductions *self)
{
    struct domain *domain = &self->prober->domain;
    if (!domain_propagate(domain))
        return;
    for (int32_t place = 0; place < domain->trail_length; place++)
        if (is_fixed(domain, domain->trail[place].change.column)) {
            note_find(self);
            self->fixed++;
        }
    domain_commit(domain);
}

void deductions_advance(struct deductions *self, int64_t work)
{
    int64_t until = self->prober->work + work;
    for (int32_t j; (j = prober_next(self->prober, until)) >= 0;) {
        if (is_tied(self, j))
            continue;
        if (suppose(self, j, UP) && suppose(self, j, DOWN))
            use_consequences(self, j);
        commit(self);
    }
}

/* Any other bound follows from the rows at once, and would only be in the LP's way. */
static bool has_useful_bounds(const struct deductions *self, int32_t j)
{
    return self->model->is_integer[j] || is_fixed(&self->prober->domain, j) || self->is_narrowed[j];
}

/* Two bounds of a continuous column can cross by rounding alone, so they are made to meet. */
static void take_column(struct deductions *self, const struct deductions *other, int32_t j)
{
    const struct domain *own = &self->prober->domain, *theirs = &other->prober->domain;
    tie(self, j, other->ties[j]);
    if (self->model->is_integer[j])
        narrow(self, j, theirs->lower[j], theirs->upper[j]);
    else if (has_useful_bounds(other, j))
        narrow(self, j, smaller(theirs->lower[j], own->upper[j]),
               larger(theirs->upper[j], own->lower[j]));
}

void deductions_take(struct deductions *self, const struct deductions *other)
{
    self->prober->domain.is_empty |= other->prober->domain.is_empty;
    for (int32_t j = 0; j < self->model->columns; j++)
        take_column(self, other, j);
    for (int32_t i = 0; i < self->model->rows; i++)
        if (other->stronger[i].gain > self->stronger[i].gain)
            self->stronger[i] = other->stronger[i];
    commit(self);
}

static bool add_ties(const struct deductions *self, struct saddle_model *model,
                     struct tightening *outcome)
{
    struct new_rows rows = {0};
    for (int32_t j = 0; j < model->columns; j++) {
        if (!is_tied(self, j))
            continue;
        new_rows_put(&rows, j, 1);
        new_rows_put(&rows, self->ties[j].binary, -self->ties[j].slope);
        new_rows_end(&rows, self->ties[j].constant, self->ties[j].constant);
        outcome->changes++;
    }
    bool ok = new_rows_add_to(&rows, model);
    new_rows_free(&rows);
    return ok;
}

bool deductions_apply(const struct deductions *self, struct saddle_model *model,
                      struct tightening *outcome)
{
    const struct domain *domain = &self->prober->domain;
    outcome->is_infeasible = domain->is_empty;
    for (int32_t j = 0; !domain->is_empty && j < model->columns; j++)
        if (has_useful_bounds(self, j))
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
    return add_ties(self, model, outcome);
}
