#include "first_order/lagrangian/trust_region.h"

#include "support/numeric.h"
#include "support/parallel.h"

/* Between two breakpoints: distance^2 = fixed_distance + rate t^2, gain = fixed_gain + rate t. */
struct piece {
    double fixed_distance, fixed_gain, rate;
};

struct search {
    struct trust_region *parts;
    int count;
    struct extent extent;
    double radius;
    struct piece known; /* of the breakpoints that are settled */
};

/* Of the breakpoints up to a pivot, a piece; and the rates of those that stop at it and beyond. */
enum {
    DISTANCE,
    GAIN,
    RATE,
    RATE_AT,
    RATE_BEYOND,
    TALLIES
};

static void tally(const struct trust_region *part, double pivot, double sums[TALLIES])
{
    double distance = 0, gain = 0, rate = 0, rate_at = 0, rate_beyond = 0;
#pragma omp simd reduction(+ : distance, gain, rate, rate_at, rate_beyond)
    for (int64_t k = 0; k < part->count; k++) {
        double at = part->breakpoints[k].at, own = part->breakpoints[k].rate;
        double passed_at = at > pivot ? 0 : at, passed = at > pivot ? 0 : own;
        distance += passed * passed_at * passed_at;
        gain += passed * passed_at;
        rate += larger(-passed, 0);
        rate_at += at == pivot ? larger(own, 0) : 0;
        rate_beyond += at > pivot ? larger(own, 0) : 0;
    }
    memcpy(sums, (double[]){distance, gain, rate, rate_at, rate_beyond}, TALLIES * sizeof *sums);
}

static void keep_side(struct trust_region *part, double pivot, bool beyond)
{
    int64_t left = 0;
    for (int64_t k = 0; k < part->count; k++) {
        struct breakpoint point = part->breakpoints[k];
        part->breakpoints[left] = point;
        left += beyond ? point.at > pivot : point.at < pivot;
    }
    part->count = left;
}

static int64_t unsettled(const struct search *search)
{
    int64_t count = 0;
    for (int p = 0; p < search->count; p++)
        count += search->parts[p].count;
    return count;
}

static void tally_all(const struct search *search, double pivot, double sums[TALLIES])
{
    double each[MOST_REGION_PARTS][TALLIES];
    PARALLEL_FOR(search->extent.threads, unsettled(search))
    for (int p = 0; p < search->count; p++)
        tally(&search->parts[p], pivot, each[p]);
    fill_vector(sums, 0, TALLIES);
    for (int p = 0; p < search->count; p++)
        for (int s = 0; s < TALLIES; s++)
            sums[s] += each[p][s];
    extent_sum_each(search->extent, sums, TALLIES);
}

/* Settles the breakpoints on one side of `pivot`, and those equal to it. */
static void eliminate(struct search *search, double pivot)
{
    double sums[TALLIES];
    tally_all(search, pivot, sums);
    struct piece *known = &search->known;
    struct piece passed = {known->fixed_distance + sums[DISTANCE], known->fixed_gain + sums[GAIN],
                           known->rate + sums[RATE]};
    bool inside = passed.fixed_distance + (passed.rate + sums[RATE_BEYOND]) * pivot * pivot <
                  square(search->radius);
    if (inside)
        *known = passed;
    else
        known->rate += sums[RATE_AT] + sums[RATE_BEYOND];
    PARALLEL_FOR(search->extent.threads, unsettled(search))
    for (int p = 0; p < search->count; p++)
        keep_side(&search->parts[p], pivot, inside);
}

/* A breakpoint drawn from the block that has most left. False if none has any. */
static bool draw_pivot(const struct search *search, uint64_t *seed, double *pivot)
{
    int64_t count = unsettled(search);
    double most = extent_max(search->extent, (double)count);
    if (most == 0)
        return false;
    *pivot = -INFINITY;
    if (count > 0 && (double)count == most) {
        const struct trust_region *part = search->parts;
        int64_t k = (int64_t)(random_next(seed) % (uint64_t)count);
        for (; k >= part->count; part++)
            k -= part->count;
        /* Blocks might not agree on the maximum of a NaN. Any pivot settles it. */
        *pivot = isnan(part->breakpoints[k].at) ? INFINITY : part->breakpoints[k].at;
    }
    *pivot = extent_max(search->extent, *pivot);
    return true;
}

double trust_region_gain_rate(struct trust_region *parts, int count, double radius,
                              struct extent extent)
{
    double free_rate = 0, initial_rate = 0;
    for (int p = 0; p < count; p++) {
        free_rate += parts[p].free_rate;
        initial_rate += parts[p].initial_rate;
    }
    initial_rate = extent_sum(extent, initial_rate);
    struct search search = {parts, count, extent, radius,
                            .known.rate = extent_sum(extent, free_rate)};
    if (radius == 0) {
        double sums[TALLIES];
        tally_all(&search, 0, sums);
        return sqrt(initial_rate + sums[RATE]);
    }
    /* Near an optimum few bounds lie within the radius, and this first pivot discards the rest. */
    double pivot = 2 * radius / sqrt(initial_rate);
    if (isfinite(pivot))
        eliminate(&search, pivot);
    for (uint64_t seed = 0; draw_pivot(&search, &seed, &pivot);)
        eliminate(&search, pivot);
    struct piece known = search.known;
    double moving = sqrt(known.rate) * sqrt(larger(square(radius) - known.fixed_distance, 0));
    return (known.fixed_gain + moving) / radius;
}
