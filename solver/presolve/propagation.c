#include "presolve/propagation.h"

#include "support/numeric.h"

#include <stdlib.h>

/* A bound is worth tightening by the first share of its size, and a row is out of reach by the
 * second of its terms. */
#define LEAST_GAIN 0.01
#define LEAST_MISS 1e-7
/* Sweeps alternate in direction, and each follows a chain of time steps to its end. A large
 * model gets one each way. */
enum {
    MOST_SWEEPS = 4,
    FEWEST_SWEEPS = 2,
    LARGE_MODEL = 500000 /* in entries */
};

struct propagation {
    const struct lp *lp;
    const struct sparse *rows;
    double *lower, *upper;
    /* Each bound that has been tightened, in order. */
    struct inference {
        int64_t entry;
        int32_t row, is_upper;
    } *trail;
    int64_t count, capacity;
    bool failed;
};

/* The greatest value of sign times a row's activity. */
struct reach {
    double sum, terms; /* of the finite parts */
    int32_t infinite;
};

static double best_term(const struct propagation *self, int64_t k, double sign)
{
    double a = sign * self->rows->values[k];
    return a * (a > 0 ? self->upper : self->lower)[self->rows->indices[k]];
}

static struct reach reach_of(const struct propagation *self, int32_t i, double sign)
{
    struct reach reach = {0};
    for (int64_t k = self->rows->starts[i]; k < self->rows->starts[i + 1] && reach.infinite < 2;
         k++) {
        double term = best_term(self, k, sign);
        reach.sum += finite_or_zero(term);
        reach.terms += fabs(finite_or_zero(term));
        reach.infinite += isinf(term) != 0;
    }
    return reach;
}

/* The entry's term must be at least `least`. */
static void tighten(struct propagation *self, int32_t i, int64_t k, double sign, double least)
{
    double a = sign * self->rows->values[k], implied = least / a;
    double *bound = &(a > 0 ? self->lower : self->upper)[self->rows->indices[k]];
    if (!((a > 0 ? implied - *bound : *bound - implied) > LEAST_GAIN * fabs(implied)))
        return;
    self->failed = self->failed || !RESERVE(self->trail, self->capacity, self->count + 1);
    if (self->failed)
        return;
    self->trail[self->count++] = (struct inference){k, i, a < 0};
    *bound = implied;
}

/* Applies the row's lower bound if `sign` is 1, or its upper if -1. Returns whether it can be met.
 */
static bool apply_row(struct propagation *self, int32_t i, double sign)
{
    double needed = sign > 0 ? self->lp->row_lower[i] : -self->lp->row_upper[i];
    struct reach reach = isinf(needed) ? (struct reach){.infinite = 2} : reach_of(self, i, sign);
    double room = reach.sum - needed + LEAST_MISS * (reach.terms + fabs(needed));
    if (reach.infinite == 0 && room < 0)
        return false;
    for (int64_t k = self->rows->starts[i]; reach.infinite < 2 && k < self->rows->starts[i + 1];
         k++) {
        double term = best_term(self, k, sign);
        if (reach.infinite == 0 || isinf(term))
            tighten(self, i, k, sign, finite_or_zero(term) - room);
    }
    return true;
}

static void add_row(const struct sparse *rows, int32_t i, double multiplier, double *y,
                    double *reduced_costs)
{
    y[i] += multiplier;
    for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++)
        reduced_costs[rows->indices[k]] -= multiplier * rows->values[k];
}

static void trace_back(const struct propagation *self, double *y, double *reduced_costs)
{
    for (int64_t step = self->count - 1; step >= 0; step--) {
        struct inference inference = self->trail[step];
        double *own = &reduced_costs[self->rows->indices[inference.entry]];
        if (inference.is_upper ? *own < 0 : *own > 0) {
            add_row(self->rows, inference.row, *own / self->rows->values[inference.entry], y,
                    reduced_costs);
            *own = 0;
        }
    }
}

/* Returns whether it has found a row that is out of reach, and begun the proof with that. */
static bool sweep(struct propagation *self, const uint8_t *kept, bool is_backwards, double *y,
                  double *reduced_costs)
{
    for (int32_t k = 0; k < self->lp->rows; k++) {
        int32_t i = is_backwards ? self->lp->rows - 1 - k : k;
        for (int sign = -1; sign <= 1 && (!kept || kept[i]); sign += 2) {
            if (!apply_row(self, i, sign)) {
                add_row(self->rows, i, sign, y, reduced_costs);
                return true;
            }
        }
    }
    return false;
}

bool propagate_bounds(const struct lp_part *part, double *y, double *reduced_costs, bool *is_found)
{
    const struct lp *lp = part->lp;
    struct pool pool = {0};
    struct propagation self = {lp, part->rows, .lower = NEW_ARRAY(&pool, double, lp->columns)};
    self.upper = NEW_ARRAY(&pool, double, lp->columns);
    self.failed = pool.failed;
    if (!self.failed) {
        copy_vector(self.lower, lp->column_lower, lp->columns);
        copy_vector(self.upper, lp->column_upper, lp->columns);
    }
    *is_found = false;
    int sweeps = entries_of(part->rows) > LARGE_MODEL ? FEWEST_SWEEPS : MOST_SWEEPS;
    for (int64_t count = 0, before = -1;
         !self.failed && !*is_found && count < sweeps && self.count > before; count++) {
        before = self.count;
        *is_found = sweep(&self, part->kept_rows, count % 2, y, reduced_costs);
    }
    if (*is_found)
        trace_back(&self, y, reduced_costs);
    free(self.trail);
    pool_free(&pool);
    return !self.failed;
}
