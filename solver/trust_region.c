#include "trust_region.h"

#include "support/numeric.h"

/* Between two breakpoints: distance^2 = fixed_distance + rate t^2, gain = fixed_gain + rate t. */
struct piece {
    double fixed_distance, fixed_gain, rate;
};

static void add_passed(struct piece *piece, struct breakpoint point)
{
    piece->fixed_distance += point.rate * point.at * point.at;
    piece->fixed_gain += point.rate * point.at;
    piece->rate += larger(-point.rate, 0);
}

static struct piece add_pieces(struct piece a, struct piece b)
{
    return (struct piece){a.fixed_distance + b.fixed_distance, a.fixed_gain + b.fixed_gain,
                          a.rate + b.rate};
}

/* Settles the breakpoints on one side of `pivot`, and those equal to it, into `known`. Returns how
 * many are left, at the front of the array. */
static int64_t eliminate(struct breakpoint *points, int64_t count, double pivot, double radius,
                         struct piece *known)
{
    struct piece below = {0}, ties = {0};
    double rate_above = 0, rate_of_ties = 0;
    for (int64_t k = 0; k < count; k++) {
        if (points[k].at > pivot) {
            rate_above += larger(points[k].rate, 0);
        } else if (points[k].at < pivot) {
            add_passed(&below, points[k]);
        } else {
            add_passed(&ties, points[k]);
            rate_of_ties += larger(points[k].rate, 0);
        }
    }
    struct piece passed = add_pieces(*known, add_pieces(below, ties));
    bool inside =
        passed.fixed_distance + (passed.rate + rate_above) * pivot * pivot < square(radius);
    if (inside)
        *known = passed;
    else
        known->rate += rate_above + rate_of_ties;
    int64_t left = 0;
    for (int64_t k = 0; k < count; k++) {
        struct breakpoint point = points[k];
        points[left] = point;
        left += inside ? point.at > pivot : point.at < pivot;
    }
    return left;
}

double trust_region_gain_rate(struct trust_region *region, double radius)
{
    struct breakpoint *points = region->breakpoints;
    struct piece known = {.rate = region->free_rate};
    int64_t count = region->count;
    if (radius == 0) {
        double rate = region->initial_rate;
        for (int64_t k = 0; k < count; k++)
            rate += points[k].at == 0 ? larger(-points[k].rate, 0) : 0;
        return sqrt(rate);
    }
    /* Near an optimum few bounds lie within the radius, and this first pivot discards the rest. */
    double guess = 2 * radius / sqrt(region->initial_rate);
    if (isfinite(guess))
        count = eliminate(points, count, guess, radius, &known);
    for (uint64_t seed = 0; count > 0;) {
        double pivot = points[random_next(&seed) % (uint64_t)count].at;
        count = eliminate(points, count, pivot, radius, &known);
    }
    double moving = sqrt(known.rate) * sqrt(larger(square(radius) - known.fixed_distance, 0));
    return (known.fixed_gain + moving) / radius;
}
