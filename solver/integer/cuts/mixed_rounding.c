#include "integer/cuts/mixed_rounding.h"

/* Beyond these, rounding errors would be magnified: the distance of f from 0 and from 1, and the
 * terms of b over the divisor. */
#define LEAST_FRACTION 1e-4
#define LEAST_COMPLEMENT 0.01
#define MOST_TERMS 1e7
/* A variable bound is preferred to a simple one that is no closer than this. */
#define EQUALLY_CLOSE 1e-9
enum {
    MOST_DIVISORS = 8,
    HALVINGS = 3
};

/* The terms are the continuous ones, then the integers that are off their bound, and then the rest.
 */
struct inequality {
    struct term *terms;
    int32_t continuous, active, count;
    double b, terms_of_b;
    double continuous_value, continuous_squares;
};

static void move_to_b(struct inequality *row, double term)
{
    row->b -= term;
    row->terms_of_b += fabs(term);
}

static double bound_on(const struct separation *self, int32_t j, enum direction side)
{
    return side == UP ? self->upper[j] : self->lower[j];
}

/* Returns false if the variable has no bound. */
static bool add_continuous(struct separation *self, struct inequality *row, int32_t j, double a)
{
    struct term options[2];
    for (enum direction side = DOWN; side <= UP; side++) {
        double simple = distance_to_bound(self, j, side),
               variable = distance_to_variable_bound(self, j, side);
        bool is_variable = variable < INFINITY && variable <= simple + EQUALLY_CLOSE;
        options[side] = (struct term){j, side, is_variable, side == UP ? -a : a,
                                      is_variable ? variable : simple};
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

static bool add_integer(const struct separation *self, struct inequality *row, int32_t j, double a)
{
    enum direction side = distance_to_bound(self, j, UP) < distance_to_bound(self, j, DOWN);
    struct term term = {j, side, false, side == UP ? -a : a, distance_to_bound(self, j, side)};
    move_to_b(row, a * bound_on(self, j, side));
    row->terms[row->count++] = term;
    if (term.distance > INTEGRALITY_TOLERANCE) {
        row->terms[row->count - 1] = row->terms[row->active];
        row->terms[row->active++] = term;
    }
    return term.distance < INFINITY;
}

/* Returns whether every variable has a bound, and some integer is off its own. */
static bool substitute_bounds(struct separation *self, double sign, struct inequality *row)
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

static double rounded(double a, double f)
{
    double whole = floor(a);
    return whole + larger(0, a - whole - f) / (1 - f);
}

/* The integers that are at their bounds are left out of the norm. */
static double efficacy_with(const struct inequality *row, double divisor, int64_t *work)
{
    double b = row->b / divisor, f = b - floor(b), scale = 1 / (divisor * (1 - f));
    if (!(f > LEAST_FRACTION && f < 1 - LEAST_COMPLEMENT && row->terms_of_b < MOST_TERMS * divisor))
        return 0;
    double violation = row->continuous_value * scale - floor(b);
    double squares = row->continuous_squares * square(scale);
    for (const struct term *t = row->terms + row->continuous; t < row->terms + row->active; t++) {
        double a = rounded(t->a / divisor, f);
        violation += a * t->distance;
        squares += a * a;
    }
    *work += 10 * (int64_t)(row->active - row->continuous) + 20;
    return squares > 0 ? violation / sqrt(squares) : 0;
}

struct attempt {
    double divisor, efficacy;
};

static bool try_divisor(const struct inequality *row, double divisor, struct attempt *best,
                        int64_t *work)
{
    double efficacy = efficacy_with(row, divisor, work);
    bool is_better = efficacy > best->efficacy * (1 + 1e-9);
    *best = is_better ? (struct attempt){divisor, efficacy} : *best;
    return is_better;
}

static struct attempt best_divisor(const struct inequality *row, int64_t *work)
{
    struct attempt best = {0, LEAST_EFFICACY};
    double tried[MOST_DIVISORS], largest = 0;
    int count = 0;
    for (const struct term *t = row->terms + row->continuous; t < row->terms + row->active; t++) {
        bool is_new = count < MOST_DIVISORS;
        for (int k = 0; k < count; k++)
            is_new &= fabs(tried[k] - fabs(t->a)) > 1e-9 * tried[k];
        if (is_new)
            try_divisor(row, tried[count++] = fabs(t->a), &best, work);
        largest = larger(largest, fabs(t->a));
    }
    try_divisor(row, 1, &best, work);
    try_divisor(row, largest + 1, &best, work);
    double first = best.divisor;
    for (int k = 1; first > 0 && k <= HALVINGS; k++)
        try_divisor(row, ldexp(first, -k), &best, work);
    return best;
}

static void complement(struct inequality *row, struct term *term, double range)
{
    move_to_b(row, term->a * range);
    *term = (struct term){term->variable, !term->side, false, -term->a, range - term->distance};
}

static void try_complements(struct separation *self, struct inequality *row, struct attempt *best)
{
    for (struct term *t = row->terms + row->continuous; t < row->terms + row->active; t++) {
        double range = self->upper[t->variable] - self->lower[t->variable];
        if (range == INFINITY || !has_time(self))
            continue;
        struct inequality before = *row;
        struct term term = *t;
        complement(row, t, range);
        if (!try_divisor(row, best->divisor, best, &self->subproblem->counts.work)) {
            *row = before;
            *t = term;
        }
    }
}

/* Adds a times the term's distance to the cut, in columns. Returns the constant part. */
static double add_to_cut(struct separation *self, struct term term, double a)
{
    struct linear_sum *cut = &self->candidates.cut;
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

bool round_sum(struct separation *self, double sign)
{
    struct inequality row = {.terms = self->terms};
    if (!substitute_bounds(self, sign, &row))
        return false;
    struct attempt best = best_divisor(&row, &self->subproblem->counts.work);
    if (best.divisor == 0)
        return false;
    try_complements(self, &row, &best);
    double b = row.b / best.divisor, f = b - floor(b), upper = floor(b);
    for (int32_t k = 0; k < row.count; k++) {
        double a = row.terms[k].a / best.divisor;
        a = k < row.continuous ? a / (1 - f) : rounded(a, f);
        upper -= a == 0 ? 0 : add_to_cut(self, row.terms[k], a);
    }
    return candidates_offer(&self->candidates, self->subproblem, upper);
}
