/* Finds the costs and bounds that say nothing about the size of a solution: a limit of 1e9 that
 * never binds, or a penalty that is never paid. They are the magnitudes above the first wide gap in
 * a histogram.
 *
 * A number is forcing if it keeps the origin from being optimal: a bound that excludes 0, or a cost
 * that rewards leaving 0. No forcing number is an outlier, and neither is the lowest tenth. */
#ifndef SADDLE_MODEL_OUTLIERS_H
#define SADDLE_MODEL_OUTLIERS_H

#include "support/parallel.h"

enum {
    HISTOGRAM_BINS = 512 /* one for each binary exponent */
};

/* Begins zeroed. */
struct histogram {
    double counts[HISTOGRAM_BINS], forcing_counts[HISTOGRAM_BINS];
};

/* Each ignores zeros and infinities, and multiplies the rest by `unit`. */
void histogram_add_cost(struct histogram *histogram, double cost, double lower, double upper,
                        double unit);
void histogram_add_bounds(struct histogram *histogram, double lower, double upper, double unit);

/* The magnitude from which numbers are outliers, over the histograms of all blocks. */
double outlier_threshold(struct histogram *histogram, struct extent extent);

#endif
