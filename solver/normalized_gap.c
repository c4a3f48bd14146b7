#include "normalized_gap.h"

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

double normalized_gap(const struct lp *lp, const struct metric *metric, const struct iterate *iterate,
                      double radius, struct breakpoint *scratch)
{
    struct trust_region region = {.breakpoints = scratch};
    double inverse_weight = 1 / metric->primal_weight;
    for (int32_t j = 0; j < lp->columns; j++)
        gap_add_variable(&region, metric->scales.x[j] * inverse_weight, iterate->point.x[j],
                         iterate->reduced_costs[j], lp->column_lower[j], lp->column_upper[j]);
    for (int32_t i = 0; i < lp->rows; i++)
        add_multiplier(&region, metric->scales.y[i] * metric->primal_weight, iterate->point.y[i],
                       lp->row_lower[i] - iterate->activities[i],
                       lp->row_upper[i] - iterate->activities[i]);
    return trust_region_gain_rate(&region, radius);
}
