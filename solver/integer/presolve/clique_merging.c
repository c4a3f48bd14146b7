#include "integer/presolve/clique_merging.h"

#include "integer/presolve/new_rows.h"
#include "model/rounding.h"

/* Two literals exclude each other if they pass a row's bound by this share of its terms. */
#define LEAST_EXCESS 1e-6

enum {
    NO_ROW = -1
};

/* A literal is twice its column, plus 1 for the upper value. */
struct merging {
    struct saddle_model *model;
    struct sparse cliques, by_literal;
    int32_t *rows;  /* by clique: the row that says no more than it, if that is still there */
    int32_t *marks; /* by literal */
    int32_t mark;
    int32_t *members, *fitting, size, fitting_count; /* of the clique that is growing */
    int32_t *shared;                                 /* by clique; all 0 between uses */
    struct new_rows merged;
    int64_t work;
    struct pool pool;
};

static bool has_two_values(const struct saddle_model *model, int32_t j)
{
    return model->is_integer[j] && model->column_upper[j] - model->column_lower[j] == 1;
}

/* For `sign` times the row <= bound: the binaries that each take more than half of its slack. */
static void find_clique(struct merging *self, int32_t i, double sign, double bound)
{
    const struct saddle_model *model = self->model;
    struct sparse rows = model_rows(model), *cliques = &self->cliques;
    double slack = bound, terms = 1, largest = 0;
    FOR_ENTRIES (&rows, i, k) {
        double a = sign * rows.values[k];
        double least = a * (a > 0 ? model->column_lower : model->column_upper)[rows.indices[k]];
        slack -= least;
        terms += fabs(least);
    }
    int64_t begin = entries_of(cliques), end = begin;
    FOR_ENTRIES (&rows, i, k) {
        double a = sign * rows.values[k];
        largest = larger(largest, fabs(a));
        if (has_two_values(model, rows.indices[k]) &&
            2 * fabs(a) > slack + LEAST_EXCESS * (terms + fabs(slack)))
            cliques->indices[end++] = 2 * rows.indices[k] + (a > 0);
    }
    if (end - begin < 2)
        return;
    bool is_all = end - begin == length_of(&rows, i) && largest <= slack &&
                  (isinf(model->row_lower[i]) || isinf(model->row_upper[i]));
    self->rows[cliques->lines] = is_all ? i : NO_ROW;
    cliques->starts[++cliques->lines] = end;
}

/* Marks the literals that share a clique with this one. If `lists`, those become the fitting ones.
 */
static void mark_neighbours(struct merging *self, int32_t literal, bool lists)
{
    self->marks[literal] = ++self->mark;
    FOR_ENTRIES (&self->by_literal, literal, at) {
        FOR_ENTRIES (&self->cliques, self->by_literal.indices[at], k) {
            int32_t other = self->cliques.indices[k];
            if (lists && self->marks[other] != self->mark)
                self->fitting[self->fitting_count++] = other;
            self->marks[other] = self->mark;
        }
        self->work += 5 + length_of(&self->cliques, self->by_literal.indices[at]);
    }
}

static void add_member(struct merging *self, int32_t literal)
{
    int32_t kept = 0;
    if (self->size == 0 || self->fitting_count > 0)
        mark_neighbours(self, literal, self->size == 0);
    for (int32_t k = 0; k < self->fitting_count; k++)
        if (self->marks[self->fitting[k]] == self->mark && self->fitting[k] / 2 != literal / 2)
            self->fitting[kept++] = self->fitting[k];
    self->work += self->fitting_count;
    self->fitting_count = kept;
    self->members[self->size++] = literal;
}

/* Returns how many rows lie within the members. If it `replaces` them, they go. */
static int32_t rows_within(struct merging *self, bool replaces)
{
    int32_t count = 0;
    for (int step = 1; step >= -1; step -= 2) {
        for (int32_t m = 0; m < self->size; m++) {
            self->work += 2 * length_of(&self->by_literal, self->members[m]);
            FOR_ENTRIES (&self->by_literal, self->members[m], at) {
                int32_t c = self->by_literal.indices[at], i = self->rows[c];
                if ((self->shared[c] += step) < length_of(&self->cliques, c) || i == NO_ROW)
                    continue;
                count++;
                if (replaces) {
                    self->model->row_lower[i] = -(self->model->row_upper[i] = INFINITY);
                    self->rows[c] = NO_ROW;
                }
            }
        }
    }
    return count;
}

static void write_clique(struct merging *self)
{
    double upper = 1;
    for (int32_t m = 0; m < self->size; m++) {
        int32_t j = self->members[m] / 2;
        bool is_up = self->members[m] % 2;
        new_rows_put(&self->merged, j, is_up ? 1 : -1);
        upper += is_up ? self->model->column_lower[j] : -self->model->column_upper[j];
    }
    new_rows_end(&self->merged, -INFINITY, upper);
}

/* Returns how many rows it has replaced. */
static int32_t extend(struct merging *self, int32_t clique)
{
    self->size = self->fitting_count = 0;
    FOR_ENTRIES (&self->cliques, clique, k)
        add_member(self, self->cliques.indices[k]);
    while (self->fitting_count > 0)
        add_member(self, self->fitting[0]);
    if (rows_within(self, false) < 2)
        return 0;
    write_clique(self);
    return rows_within(self, true);
}

bool merge_cliques(struct saddle_model *model, int64_t most_work, struct tightening *outcome)
{
    int64_t literals = 2 * (int64_t)model->columns, most = 2 * (int64_t)model->rows;
    struct merging self = {model, .work = 10 * model->row_starts[model->rows]};
    *outcome = (struct tightening){0};
    if (more(literals, most) > INT32_MAX)
        return true;
    self.cliques = sparse_create(&self.pool, (int32_t)most, (int32_t)literals,
                                 2 * model->row_starts[model->rows]);
    self.rows = NEW_ARRAY(&self.pool, int32_t, most);
    self.shared = NEW_ARRAY(&self.pool, int32_t, most);
    self.marks = NEW_ARRAY(&self.pool, int32_t, literals);
    self.members = NEW_ARRAY(&self.pool, int32_t, literals);
    self.fitting = NEW_ARRAY(&self.pool, int32_t, literals);
    self.cliques.lines = 0;
    for (int32_t i = 0; !self.pool.failed && i < model->rows; i++) {
        find_clique(&self, i, 1, model->row_upper[i]);
        find_clique(&self, i, -1, -model->row_lower[i]);
    }
    if (!self.pool.failed)
        self.by_literal = sparse_transposed(&self.pool, &self.cliques);
    for (int32_t c = 0; !self.pool.failed && c < self.cliques.lines && self.work < most_work; c++)
        outcome->changes += self.rows[c] == NO_ROW ? 0 : extend(&self, c);
    outcome->work = self.work;
    bool ok = !self.pool.failed && new_rows_add_to(&self.merged, model);
    new_rows_free(&self.merged);
    pool_free(&self.pool);
    return ok;
}
