#include "phase/equilibration.h"

#include "support/numeric.h"

/* Entries that span no more than this factor are left as they are. */
#define HARMLESS_RANGE 16
enum {
    EXPONENTS = 2048,
    EXPONENT_OF_ONE = 1023,
    MOST_SHIFT = 250,
    /* Larger numbers make the tolerances relatively tighter, until rounding reaches them. */
    LARGEST_MEDIAN_EXPONENT = 6
};

static int biased_exponent(double value)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    return (int)(bits >> 52) % EXPONENTS;
}

/* Kept so far from overflow that products of a few are safe. */
static double power_of_two(int exponent)
{
    uint64_t bits = (uint64_t)(more(-MOST_SHIFT, fewer(exponent, MOST_SHIFT)) + EXPONENT_OF_ONE)
                    << 52;
    double value;
    memcpy(&value, &bits, sizeof value);
    return value;
}

static double nearest_power_of_two(double value)
{
    return power_of_two(biased_exponent(value * M_SQRT2) - EXPONENT_OF_ONE);
}

struct range_of_magnitudes {
    double least, most;
};

static void include(struct range_of_magnitudes *range, double magnitude)
{
    range->least = smaller(magnitude, range->least);
    range->most = larger(magnitude, range->most);
}

/* Centres each row's magnitudes on 1, and then makes each column's largest 1. */
static void improve_units(const struct sparse *rows, double *units, double *largest)
{
    for (int32_t i = 0; i < rows->lines; i++) {
        struct range_of_magnitudes row = {INFINITY, 0};
        int64_t begin = rows->starts[i], end = rows->starts[i + 1];
        for (int64_t k = begin; k < end; k++)
            include(&row, fabs(rows->values[k]) * units[rows->indices[k]]);
        if (row.most == 0)
            continue;
        units[rows->width + i] = nearest_power_of_two(sqrt(row.least) * sqrt(row.most));
        double scale = 1 / units[rows->width + i];
        for (int64_t k = begin; k < end; k++)
            largest[rows->indices[k]] =
                larger(largest[rows->indices[k]], fabs(rows->values[k]) * scale);
    }
    for (int32_t j = 0; j < rows->width; j++)
        if (largest[j] > 0)
            units[j] = 1 / nearest_power_of_two(largest[j]);
}

static bool is_even(const struct sparse *rows)
{
    struct range_of_magnitudes all = {1, 1};
    for (int64_t k = 0; k < rows->starts[rows->lines] && all.most <= HARMLESS_RANGE * all.least;
         k++)
        include(&all, fabs(rows->values[k]));
    return all.most <= HARMLESS_RANGE * all.least;
}

bool equilibrate(struct sparse *rows, double *units)
{
    if (is_even(rows)) {
        fill_vector(units, 1, (int64_t)rows->width + rows->lines);
        return true;
    }
    struct pool pool = {0};
    double *largest = NEW_ARRAY(&pool, double, rows->width);
    if (!largest)
        return false;
    improve_units(rows, units, largest);
    pool_free(&pool);
    apply_units(rows, units);
    return true;
}

void apply_units(struct sparse *rows, const double *units)
{
    for (int32_t i = 0; i < rows->lines; i++) {
        double scale = 1 / units[rows->width + i];
        for (int64_t k = rows->starts[i], end = rows->starts[i + 1]; k < end; k++)
            rows->values[k] *= units[rows->indices[k]] * scale;
    }
}

/* A line that has no entry to go by takes the unit of the line before it. */
static void fill_gaps(double *units, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        units[k] = units[k] < 0   ? 1 / nearest_power_of_two(-units[k])
                   : units[k] > 0 ? units[k]
                   : k > 0        ? units[k - 1]
                                  : 1;
}

/* Until it has a unit, a column holds minus its largest scaled entry so far. */
void complete_units(const struct sparse *rows, double *units)
{
    double *row_units = units + rows->width;
    for (int32_t i = 0; i < rows->lines; i++) {
        int64_t begin = rows->starts[i], end = rows->starts[i + 1];
        double largest = 0;
        for (int64_t k = begin; row_units[i] == 0 && k < end; k++)
            largest = larger(largest, fabs(rows->values[k]) * units[rows->indices[k]]);
        if (row_units[i] == 0)
            row_units[i] = largest > 0 ? nearest_power_of_two(largest)
                           : i > 0     ? row_units[i - 1]
                                       : 1;
        for (int64_t k = begin; k < end; k++)
            if (units[rows->indices[k]] <= 0)
                units[rows->indices[k]] =
                    smaller(units[rows->indices[k]], -fabs(rows->values[k]) / row_units[i]);
    }
    fill_gaps(units, rows->width);
}

/* Given how many numbers have each exponent, the unit that gives them a good median. Zeros and
 * infinities have the first exponent and the last, and do not count. Most of the numbers may be
 * penalties or loose limits, so they are never scaled down until the smallest is below 1. */
static double unit_for_median(const int64_t counts[EXPONENTS])
{
    int64_t total = 0, below = 0;
    for (int exponent = 1; exponent < EXPONENTS - 1; exponent++)
        total += counts[exponent];
    int median = 0, least = 1;
    while (least < EXPONENTS - 1 && counts[least] == 0)
        least++;
    while (2 * below < total)
        below += counts[++median];
    median = total > 0 ? median - EXPONENT_OF_ONE : 0;
    return power_of_two(median < 0 ? median
                                   : (int)more(0, fewer(median - LARGEST_MEDIAN_EXPONENT,
                                                        least - EXPONENT_OF_ONE)));
}

/* A bound that excludes 0 says how large the solution is. Others may be limits that never bind, and
 * count only if they are small. */
static double unit_of_values(const double *lower, const double *upper, const double *units,
                             int64_t count)
{
    int64_t forcing[EXPONENTS] = {0}, all[EXPONENTS] = {0};
    bool has_forcing = false;
    for (int64_t j = 0; j < count; j++) {
        double nearest = clamp(0, lower[j], upper[j]);
        if (nearest != 0)
            forcing[biased_exponent(nearest / units[j])]++;
        if (lower[j] != 0)
            all[biased_exponent(lower[j] / units[j])]++;
        if (upper[j] != 0 && upper[j] < INFINITY)
            all[biased_exponent(upper[j] / units[j])]++;
        has_forcing |= nearest != 0;
    }
    return smaller(unit_for_median(all),
                   has_forcing ? larger(1, unit_for_median(forcing)) : INFINITY);
}

double normalize_vectors(struct lp *lp, double *units)
{
    int64_t variables = (int64_t)lp->columns + lp->rows, costs[EXPONENTS] = {0};
    double *lower = lp->column_lower, *upper = lp->column_upper;
    double value_unit = unit_of_values(lower, upper, units, variables);
    for (int64_t j = 0; j < variables; j++) {
        units[j] *= value_unit;
        lower[j] /= units[j];
        upper[j] /= units[j];
    }
    for (int32_t j = 0; j < lp->columns; j++)
        if (lp->cost[j] != 0)
            costs[biased_exponent(lp->cost[j] * units[j] / value_unit)]++;
    double objective_unit = unit_for_median(costs) * value_unit;
    for (int32_t j = 0; j < lp->columns; j++)
        lp->cost[j] *= units[j] / objective_unit;
    return objective_unit;
}
