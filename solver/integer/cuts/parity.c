/* Zero-half cuts (Caprara and Fischetti, 1996). Take rows of integers with whole coefficients, and
 * measure every variable from its closest bound. If some of the rows add up to an odd bound, and
 * the variables with odd coefficients are together less than 1 from their bounds, half of that sum
 * can be rounded to a cut.
 *
 * Such sums are found by Gaussian elimination modulo 2, which begins with the columns that are
 * farthest from their bounds. */
#include "integer/cuts/mixed_rounding.h"

#include <stdlib.h>

/* A sum whose odd variables are farther from their bounds gives too weak a cut. */
#define MOST_DISTANCE 0.9
enum {
    MOST_ROWS = 1024,
    MOST_COLUMNS = 2048,
    BITS = 64
};

struct ranked {
    int32_t variable;
    double key;
};

/* A row of bits has the columns' parities, and then the rows of which it is the sum. */
struct system {
    struct ranked *rows, *columns;
    int32_t row_count, column_count, words;
    int32_t *numbers; /* by column, counted from 1 */
    uint64_t *bits;
    bool *is_odd, *is_pivot;
};

static int by_key(const void *a, const void *b)
{
    const struct ranked *one = a, *other = b;
    return one->key != other->key ? (one->key > other->key) - (one->key < other->key)
                                  : one->variable - other->variable;
}

static double distance_of(const struct separation *self, int32_t j)
{
    return smaller(distance_to_bound(self, j, DOWN), distance_to_bound(self, j, UP));
}

static bool is_odd(double value)
{
    return fabs(fmod(value, 2)) == 1;
}

static bool has_odd_bound(const struct separation *self, int32_t j)
{
    return is_odd(distance_to_bound(self, j, UP) < distance_to_bound(self, j, DOWN)
                      ? self->upper[j]
                      : self->lower[j]);
}

static bool is_off_bounds(const struct separation *self, int32_t j)
{
    return distance_of(self, j) > INTEGRALITY_TOLERANCE;
}

static bool has_column_off_bounds(const struct separation *self, int32_t i)
{
    FOR_ENTRIES (&self->rows, i, k)
        if (is_off_bounds(self, self->rows.indices[k]))
            return true;
    return false;
}

/* The tightest, and of those a random choice. */
static void choose_rows(struct system *system, struct separation *self)
{
    for (int32_t i = 0, j = self->n; i < self->rows.lines; i++, j++)
        if (self->is_integer[j] && distance_of(self, j) < MOST_DISTANCE &&
            has_column_off_bounds(self, i))
            system->rows[system->row_count++] =
                (struct ranked){j, distance_of(self, j) + random_between(&self->subproblem->random,
                                                                         0, INTEGRALITY_TOLERANCE)};
    qsort(system->rows, (size_t)system->row_count, sizeof *system->rows, by_key);
    self->subproblem->counts.work += entries_of(&self->rows) + 100 * (int64_t)system->row_count;
    system->row_count = (int32_t)fewer(system->row_count, MOST_ROWS);
}

static void choose_columns(struct system *system, const struct separation *self)
{
    for (int32_t r = 0; r < system->row_count; r++) {
        FOR_ENTRIES (&self->rows, system->rows[r].variable - self->n, k) {
            int32_t j = self->rows.indices[k];
            if (!system->numbers[j] && is_odd(self->rows.values[k]) && is_off_bounds(self, j))
                system->columns[system->column_count++] = (struct ranked){j, -distance_of(self, j)};
            system->numbers[j] |= is_odd(self->rows.values[k]);
        }
    }
    qsort(system->columns, (size_t)system->column_count, sizeof *system->columns, by_key);
    system->column_count = (int32_t)fewer(system->column_count, MOST_COLUMNS);
    memset(system->numbers, 0, (size_t)self->n * sizeof *system->numbers);
    for (int32_t c = 0; c < system->column_count; c++)
        system->numbers[system->columns[c].variable] = c + 1;
}

static uint64_t *bits_of(const struct system *system, int32_t r)
{
    return system->bits + (int64_t)r * system->words;
}

static void flip(uint64_t *bits, int32_t place)
{
    bits[place / BITS] ^= (uint64_t)1 << place % BITS;
}

static void fill_row(struct system *system, const struct separation *self, int32_t r)
{
    flip(bits_of(system, r), system->column_count + r);
    system->is_odd[r] = has_odd_bound(self, system->rows[r].variable);
    FOR_ENTRIES (&self->rows, system->rows[r].variable - self->n, k) {
        int32_t j = self->rows.indices[k];
        if (!is_odd(self->rows.values[k]))
            continue;
        system->is_odd[r] ^= has_odd_bound(self, j);
        if (system->numbers[j])
            flip(bits_of(system, r), system->numbers[j] - 1);
    }
}

static void eliminate(struct system *system, int32_t c, int64_t *work)
{
    int32_t pivot = 0;
    while (pivot < system->row_count &&
           (system->is_pivot[pivot] || !(bits_of(system, pivot)[c / BITS] >> c % BITS & 1)))
        pivot++;
    *work += 2 * (int64_t)system->row_count;
    if (pivot == system->row_count)
        return;
    system->is_pivot[pivot] = true;
    for (int32_t r = 0; r < system->row_count; r++) {
        uint64_t *bits = bits_of(system, r);
        if (r == pivot || !(bits[c / BITS] >> c % BITS & 1))
            continue;
        for (int32_t w = 0; w < system->words; w++)
            bits[w] ^= bits_of(system, pivot)[w];
        system->is_odd[r] ^= system->is_odd[pivot];
        *work += system->words;
    }
}

/* The first set bit from `place` on, or -1. */
static int32_t next_bit(const struct system *system, int32_t r, int32_t place)
{
    for (int32_t w = place / BITS; w < system->words; w++, place = 0) {
        uint64_t rest = bits_of(system, r)[w] >> place % BITS << place % BITS;
        if (rest)
            return w * BITS + __builtin_ctzll(rest);
    }
    return -1;
}

static void try_sum(struct separation *self, const struct system *system, int32_t r)
{
    int32_t first_row = system->column_count;
    double distance = 0;
    for (int32_t at = next_bit(system, r, 0); at >= 0 && distance < MOST_DISTANCE;
         at = next_bit(system, r, at + 1))
        distance += at < first_row ? -system->columns[at].key : system->rows[at - first_row].key;
    if (distance >= MOST_DISTANCE)
        return;
    for (int32_t at = next_bit(system, r, first_row); at >= 0; at = next_bit(system, r, at + 1)) {
        int32_t j = system->rows[at - first_row].variable;
        bool is_at_upper = distance_to_bound(self, j, UP) <= distance_to_bound(self, j, DOWN);
        add_row_to_sum(self, j - self->n, is_at_upper ? 0.5 : -0.5);
    }
    round_sum(self, 1);
    round_sum(self, -1);
    sum_clear(&self->sum);
}

static void separate(struct separation *self)
{
    struct pool *pool = &self->pool;
    struct system system = {.rows = NEW_ARRAY(pool, struct ranked, self->rows.lines)};
    system.columns = NEW_ARRAY(pool, struct ranked, self->n);
    system.numbers = NEW_ARRAY(pool, int32_t, self->n);
    if (pool->failed)
        return;
    choose_rows(&system, self);
    choose_columns(&system, self);
    system.words = (system.column_count + system.row_count) / BITS + 1;
    system.bits = NEW_ARRAY(pool, uint64_t, (int64_t)system.row_count * system.words);
    system.is_odd = NEW_ARRAY(pool, bool, system.row_count);
    system.is_pivot = NEW_ARRAY(pool, bool, system.row_count);
    if (pool->failed)
        return;
    for (int32_t r = 0; r < system.row_count; r++)
        fill_row(&system, self, r);
    for (int32_t c = 0; c < system.column_count && has_time(self); c++)
        eliminate(&system, c, &self->subproblem->counts.work);
    for (int32_t r = 0; r < system.row_count && has_time(self); r++)
        if (system.is_odd[r])
            try_sum(self, &system, r);
}

const struct separator PARITY_SEPARATOR = {"a zero-half cut", separate};
