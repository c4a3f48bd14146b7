#include "normalized_gap.h"

#include "support/parallel.h"

#include <string.h>

/* L is concave in y, with slope `positive` for y > 0 and `negative` >= `positive` for y < 0. */
static void add_multiplier(struct trust_region *region, double scale, double y, double positive,
                           double negative)
{
    if (y < 0 || (y == 0 && negative < 0)) {
        double mirrored = -positive;
        positive = -negative;
        negative = mirrored;
        y = -y;
    }
    if (positive > 0 || positive == negative)
        trust_region_add(region, scale, fabs(positive), INFINITY, 0);
    else if (y > 0)
        trust_region_add(region, scale, -positive, y, -negative);
}

double normalized_gap(const struct lp *lp, const struct metric *metric,
                      const struct iterate *iterate, double radius, struct breakpoint *scratch,
                      int threads)
{
    enum {
        BLOCKS = 16
    };
    struct trust_region blocks[BLOCKS], region = {.breakpoints = scratch};
    double weight = metric->primal_weight, inverse_weight = 1 / weight;
    PARALLEL_FOR(threads, lp->columns + lp->rows)
    for (int64_t b = 0; b < BLOCKS; b++) {
        int64_t j = lp->columns * b / BLOCKS, i = lp->rows * b / BLOCKS;
        struct trust_region block = {.breakpoints = scratch + j + 2 * i};
        for (; j < lp->columns * (b + 1) / BLOCKS; j++)
            gap_add_variable(&block, metric->scales.x[j] * inverse_weight, iterate->point.x[j],
                             iterate->reduced_costs[j], lp->column_lower[j], lp->column_upper[j]);
        for (; i < lp->rows * (b + 1) / BLOCKS; i++)
            add_multiplier(&block, metric->scales.y[i] * weight, iterate->point.y[i],
                           lp->row_lower[i] - iterate->activities[i],
                           lp->row_upper[i] - iterate->activities[i]);
        blocks[b] = block;
    }
    for (const struct trust_region *block = blocks; block < blocks + BLOCKS; block++) {
        memmove(scratch + region.count, block->breakpoints, (size_t)block->count * sizeof *scratch);
        region.count += block->count;
        region.free_rate += block->free_rate;
        region.initial_rate += block->initial_rate;
    }
    return trust_region_gain_rate(&region, radius);
}
