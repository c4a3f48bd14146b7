#include "integer/cuts/mixed_rounding.h"

/* Beyond these, rounding errors would be magnified: the distance of f from 0 and from 1, and the
 * terms of b over the divisor. */
#define LEAST_FRACTION 1e-4
#define LEAST_COMPLEMENT 0.01
#define MOST_TERMS 1e7
enum {
    MOST_DIVISORS = 8,
    HALVINGS = 3
};

static double rounded(double a, double f)
{
    double whole = floor(a);
    return whole + larger(0, a - whole - f) / (1 - f);
}

/* The integers that are at their bounds are left out of the norm. */
static double efficacy_with(const struct knapsack *row, double divisor, int64_t *work)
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

static bool try_divisor(const struct knapsack *row, double divisor, struct attempt *best,
                        int64_t *work)
{
    double efficacy = efficacy_with(row, divisor, work);
    bool is_better = efficacy > best->efficacy * (1 + 1e-9);
    *best = is_better ? (struct attempt){divisor, efficacy} : *best;
    return is_better;
}

static struct attempt best_divisor(const struct knapsack *row, int64_t *work)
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

static void try_complements(struct separation *self, struct knapsack *row, struct attempt *best)
{
    for (struct term *t = row->terms + row->continuous; t < row->terms + row->active; t++) {
        double range = range_of(self, *t);
        if (range == INFINITY || !has_time(self))
            continue;
        struct knapsack before = *row;
        struct term term = *t;
        complement(row, t, range);
        if (!try_divisor(row, best->divisor, best, &self->subproblem->counts.work)) {
            *row = before;
            *t = term;
        }
    }
}

bool round_knapsack(struct separation *self, struct knapsack *row)
{
    struct attempt best = best_divisor(row, &self->subproblem->counts.work);
    if (best.divisor == 0)
        return false;
    try_complements(self, row, &best);
    double b = row->b / best.divisor, f = b - floor(b);
    for (int32_t k = 0; k < row->count; k++) {
        double a = row->terms[k].a / best.divisor;
        row->terms[k].in_cut = k < row->continuous ? a / (1 - f) : rounded(a, f);
    }
    return offer_knapsack_cut(self, row, floor(b));
}
