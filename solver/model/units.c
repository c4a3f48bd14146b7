#include "model/units.h"

#include "support/numeric.h"

/* Spreads are root mean squares of the entries' binary logarithms. New units are taken if the
 * spread is above the first number, and they cut it to the second as a share. */
#define HARMLESS_SPREAD 4
#define WORTHWHILE_SHARE 0.4
/* Rounding the units to powers of two leaves about this much. */
#define FINE_SPREAD 0.5
enum {
    MOST_EXPONENT = 200,
    FEWEST_STEPS = 12,
    MOST_STEPS = 200,
    WORK_FOR_STEPS = 2000000
};

/* Vectors here have an element for each column, and then one for each row. */
struct least_squares {
    const struct sparse *rows;
    int64_t size;
    double *exponents, *residual, *direction, *product, *counts;
};

/* Exact at powers of two and linear between them, which is close enough and much faster. */
static double rough_log2(double value)
{
    int64_t bits;
    value = fabs(value);
    memcpy(&bits, &value, sizeof bits);
    return (double)bits * 0x1p-52 - 1023;
}

static double sum_of_squares(const struct sparse *rows)
{
    double sum = 0;
    const int64_t entries = rows->starts[rows->lines];
#pragma omp simd reduction(+ : sum)
    for (int64_t k = 0; k < entries; k++)
        sum += square(rough_log2(rows->values[k]));
    return sum;
}

static void form_normal_equations(struct least_squares *system)
{
    const struct sparse *rows = system->rows;
    for (int32_t i = 0; i < rows->lines; i++) {
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
            double logarithm = rough_log2(rows->values[k]);
            system->residual[rows->indices[k]] -= logarithm;
            system->residual[rows->width + i] -= logarithm;
            system->counts[rows->indices[k]]++;
            system->counts[rows->width + i]++;
        }
    }
    for (int64_t k = 0; k < system->size; k++)
        system->counts[k] = larger(system->counts[k], 1);
}

/* Multiplies the direction by the normal equations' matrix, and returns its product with that. */
static double multiply_direction(struct least_squares *system)
{
    const struct sparse *rows = system->rows;
    double curvature = 0;
    fill_vector(system->product, 0, rows->width);
    for (int32_t i = 0; i < rows->lines; i++) {
        double own = system->direction[rows->width + i], sum = 0;
        for (int64_t k = rows->starts[i]; k < rows->starts[i + 1]; k++) {
            double change = own + system->direction[rows->indices[k]];
            system->product[rows->indices[k]] += change;
            sum += change;
            curvature += change * change;
        }
        system->product[rows->width + i] = sum;
    }
    return curvature;
}

/* Conjugate gradients, preconditioned by the counts. A few steps remove the differences between
 * neighbouring lines, which are the ones that matter. Takes the sum of squares at the start, and
 * returns whether it has fallen far enough. It gives up when that is out of reach even if every
 * step gains as much as the last two. */
static bool minimise(struct least_squares *system, double sum)
{
    int64_t entries = system->rows->starts[system->rows->lines];
    int64_t steps = fewer(MOST_STEPS, FEWEST_STEPS + WORK_FOR_STEPS / (entries + system->size));
    double goal = square(WORTHWHILE_SHARE) * sum, earlier_gain = INFINITY;
    form_normal_equations(system);
    for (double previous = INFINITY; steps > 0; steps--) {
        double norm = 0;
        for (int64_t k = 0; k < system->size; k++)
            norm += square(system->residual[k]) / system->counts[k];
        if (norm < 1e-3 * (double)entries || sum < square(FINE_SPREAD) * (double)entries)
            break;
        for (int64_t k = 0; k < system->size; k++)
            system->direction[k] =
                system->residual[k] / system->counts[k] + norm / previous * system->direction[k];
        double length = norm / multiply_direction(system);
        for (int64_t k = 0; k < system->size; k++) {
            system->exponents[k] += length * system->direction[k];
            system->residual[k] -= length * system->product[k];
        }
        previous = norm;
        sum -= length * norm;
        if (sum - (double)steps * larger(length * norm, earlier_gain) > goal)
            break;
        earlier_gain = length * norm;
    }
    return sum < goal;
}

static void take_exponents(double *units, const double *exponents, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        units[k] = ldexp(1, (int)lround(clamp(exponents[k], -MOST_EXPONENT, MOST_EXPONENT)));
}

bool estimate_units(const struct lp *lp, const struct sparse *rows, struct point units)
{
    point_fill(lp, units, 1, 1);
    double sum = sum_of_squares(rows);
    if (sum <= square(HARMLESS_SPREAD) * (double)rows->starts[rows->lines])
        return true;
    struct pool pool = {0};
    int64_t size = (int64_t)lp->columns + lp->rows;
    struct least_squares system = {rows, size, .exponents = NEW_ARRAY(&pool, double, size)};
    system.residual = NEW_ARRAY(&pool, double, size);
    system.direction = NEW_ARRAY(&pool, double, size);
    system.product = NEW_ARRAY(&pool, double, size);
    system.counts = NEW_ARRAY(&pool, double, size);
    bool ok = !pool.failed;
    if (ok && minimise(&system, sum)) {
        take_exponents(units.x, system.exponents, lp->columns);
        take_exponents(units.y, system.exponents + lp->columns, lp->rows);
    }
    pool_free(&pool);
    return ok;
}
