#include "model/outliers.h"

#include "support/numeric.h"

enum {
    BIN_OF_ONE = HISTOGRAM_BINS / 2,
    WIDE_GAP = 12 /* empty bins, or a factor of about 4,000 */
};

static void add(struct histogram *histogram, double value, bool forcing)
{
    if (value == 0 || !isfinite(value))
        return;
    int64_t bin = more(0, fewer(HISTOGRAM_BINS - 1, BIN_OF_ONE + ilogb(value)));
    histogram->counts[bin]++;
    histogram->forcing_counts[bin] += forcing;
}

void histogram_add_cost(struct histogram *histogram, double cost, double lower, double upper,
                        double unit)
{
    add(histogram, cost * unit, cost > 0 ? lower < 0 : upper > 0);
}

void histogram_add_bounds(struct histogram *histogram, double lower, double upper, double unit)
{
    add(histogram, lower * unit, lower > 0);
    add(histogram, upper * unit, upper < 0);
}

double outlier_threshold(struct histogram *histogram, struct extent extent)
{
    extent_sum_each(extent, histogram->counts, HISTOGRAM_BINS);
    extent_sum_each(extent, histogram->forcing_counts, HISTOGRAM_BINS);
    double total = 0, below = 0;
    int last_forcing = 0;
    for (int bin = 0; bin < HISTOGRAM_BINS; bin++) {
        total += histogram->counts[bin];
        last_forcing = histogram->forcing_counts[bin] > 0 ? bin : last_forcing;
    }
    for (int bin = 0, empty = 0; bin < HISTOGRAM_BINS; bin++) {
        if (empty >= WIDE_GAP && bin > last_forcing && below > 0.1 * total)
            return ldexp(1, bin - BIN_OF_ONE);
        empty = histogram->counts[bin] > 0 ? 0 : empty + 1;
        below += histogram->counts[bin];
    }
    return INFINITY;
}
