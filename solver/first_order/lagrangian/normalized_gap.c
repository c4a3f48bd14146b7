#include "first_order/lagrangian/normalized_gap.h"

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

static int64_t part_start(struct extent extent, int part)
{
    int64_t first = first_counted(extent);
    return first + (extent.length - first) * part / MOST_REGION_PARTS;
}

double normalized_gap(const struct lp *lp, const struct metric *metric,
                      const struct iterate *iterate, double radius, struct breakpoint *scratch,
                      int threads)
{
    struct trust_region parts[MOST_REGION_PARTS];
    double weight = metric->primal_weight, inverse_weight = 1 / weight;
    struct extent columns = columns_of(lp, threads), rows = rows_of(lp, threads);
    PARALLEL_FOR(threads, lp->columns + lp->rows)
    for (int p = 0; p < MOST_REGION_PARTS; p++) {
        int64_t j = part_start(columns, p), i = part_start(rows, p);
        struct trust_region part = {.breakpoints = scratch + j + 2 * i};
        for (int64_t end = part_start(columns, p + 1); j < end; j++)
            gap_add_variable(&part, metric->scales.x[j] * inverse_weight, iterate->point.x[j],
                             iterate->reduced_costs[j], lp->column_lower[j], lp->column_upper[j]);
        for (int64_t end = part_start(rows, p + 1); i < end; i++)
            add_multiplier(&part, metric->scales.y[i] * weight, iterate->point.y[i],
                           lp->row_lower[i] - iterate->activities[i],
                           lp->row_upper[i] - iterate->activities[i]);
        parts[p] = part;
    }
    return trust_region_gain_rate(parts, MOST_REGION_PARTS, radius, columns);
}
