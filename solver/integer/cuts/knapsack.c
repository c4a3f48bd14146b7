#include "integer/cuts/knapsack.h"

#include "integer/cuts/draft.h"

static double bound_on(const struct separation *self, int32_t j, enum direction side)
{
    return side == UP ? self->upper[j] : self->lower[j];
}

/* Returns false if the variable has no bound. */
static bool add_continuous(struct separation *self, struct knapsack *row, int32_t j, double a)
{
    struct term options[2];
    for (enum direction side = DOWN; side <= UP; side++) {
        double simple = distance_to_bound(self, j, side),
               variable = distance_to_variable_bound(self, j, side);
        bool is_variable =
            variable < INFINITY &&
            variable <= simple + (row->prefers_simple_bounds ? -EQUALLY_CLOSE : EQUALLY_CLOSE);
        options[side] = (struct term){j, side, is_variable, side == UP ? -a : a,
                                      .distance = is_variable ? variable : simple};
    }
    /* Of two that are equally close, a variable bound is best, and then one whose term is dropped.
     */
    bool is_tie = fabs(options[UP].distance - options[DOWN].distance) <= EQUALLY_CLOSE;
    struct term term =
        options[!is_tie ? options[UP].distance < options[DOWN].distance
                : options[UP].uses_variable_bound != options[DOWN].uses_variable_bound
                    ? options[UP].uses_variable_bound
                    : a < 0];
    if (term.distance == INFINITY)
        return false;
    if (term.uses_variable_bound) {
        struct variable_bound bound = self->variable_bounds[j][term.side];
        sum_add(&self->integers, bound.column, a * bound.factor);
        row->had_choice |= is_fractional(self->x[bound.column]) &&
                           distance_to_bound(self, j, term.side) <= term.distance + EQUALLY_CLOSE;
        move_to_b(row, a * bound.constant);
    } else {
        move_to_b(row, a * bound_on(self, j, term.side));
    }
    if (term.a < 0) {
        row->terms[row->continuous++] = term;
        row->continuous_value += term.a * term.distance;
        row->continuous_squares += square(term.a);
    }
    return true;
}

static bool add_integer(const struct separation *self, struct knapsack *row, int32_t j, double a)
{
    enum direction side = distance_to_bound(self, j, UP) < distance_to_bound(self, j, DOWN);
    struct term term = {j, side, false, side == UP ? -a : a,
                        .distance = distance_to_bound(self, j, side)};
    move_to_b(row, a * bound_on(self, j, side));
    row->terms[row->count++] = term;
    if (term.distance > INTEGRALITY_TOLERANCE) {
        row->terms[row->count - 1] = row->terms[row->active];
        row->terms[row->active++] = term;
    }
    return term.distance < INFINITY;
}

static bool fill(struct separation *self, double sign, struct knapsack *row)
{
    bool ok = true;
    for (int32_t k = 0; ok && k < self->sum.count; k++) {
        int32_t j = self->sum.listed[k];
        double a = sign * sum_at(&self->sum, j);
        if (a == 0 || self->lower[j] == self->upper[j])
            move_to_b(row, a == 0 ? 0 : a * self->lower[j]);
        else if (self->is_integer[j])
            sum_add(&self->integers, j, a);
        else
            ok = add_continuous(self, row, j, a);
    }
    row->active = row->count = row->continuous;
    for (int32_t k = 0; ok && k < self->integers.count; k++) {
        int32_t j = self->integers.listed[k];
        ok = sum_at(&self->integers, j) == 0 ||
             add_integer(self, row, j, sum_at(&self->integers, j));
    }
    self->subproblem->counts.work += 20 * ((int64_t)self->sum.count + self->integers.count);
    sum_clear(&self->integers);
    return ok && row->active > row->continuous;
}

/* A variable bound can cancel the very integer that is to be rounded. */
bool knapsack_of_sum(struct separation *self, double sign, struct knapsack *row)
{
    *row = (struct knapsack){.terms = self->terms};
    if (fill(self, sign, row))
        return true;
    bool had_choice = row->had_choice;
    *row = (struct knapsack){.terms = self->terms, .prefers_simple_bounds = true};
    return had_choice && fill(self, sign, row);
}

/* Adds a times the term's distance to the cut, in columns. Returns the constant part. */
static double add_to_cut(struct separation *self, struct term term, double a)
{
    struct linear_sum *cut = &self->cut;
    a = term.side == UP ? -a : a;
    if (term.variable < self->n) {
        sum_add(cut, term.variable, a);
    } else {
        FOR_ENTRIES (&self->rows, term.variable - self->n, k)
            sum_add(cut, self->rows.indices[k], a * self->rows.values[k]);
        self->subproblem->counts.work += 4 * length_of(&self->rows, term.variable - self->n);
    }
    if (!term.uses_variable_bound)
        return -a * bound_on(self, term.variable, term.side);
    struct variable_bound bound = self->variable_bounds[term.variable][term.side];
    sum_add(cut, bound.column, -a * bound.factor);
    return -a * bound.constant;
}

bool offer_knapsack_cut(struct separation *self, const struct knapsack *row, double upper)
{
    for (const struct term *t = row->terms; t < row->terms + row->count; t++)
        upper -= t->in_cut == 0 ? 0 : add_to_cut(self, *t, t->in_cut);
    return offer_cut(self, upper);
}
