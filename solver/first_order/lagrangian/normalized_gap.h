/* The normalized duality gap: max { L(x, y') - L(x', y) : ||z' - z|| <= radius } / radius, with
 * L(x, y) = c'x - y'Ax + sum of each y_i times the row bound that its sign calls for. */
#ifndef SADDLE_FIRST_ORDER_LAGRANGIAN_NORMALIZED_GAP_H
#define SADDLE_FIRST_ORDER_LAGRANGIAN_NORMALIZED_GAP_H

#include "first_order/lagrangian/metric.h"
#include "first_order/lagrangian/trust_region.h"

/* Adds a variable within [lower, upper] whose cost per unit is `gradient`. */
static inline void gap_add_variable(struct trust_region *region, double scale, double value,
                                    double gradient, double lower, double upper)
{
    trust_region_add(region, scale, fabs(gradient), gradient > 0 ? value - lower : upper - value,
                     0);
}

/* Requires a projected point. Overwrites `scratch`, which has room for columns + 2 rows. */
double normalized_gap(const struct lp *lp, const struct metric *metric,
                      const struct iterate *iterate, double radius, struct breakpoint *scratch,
                      int threads);

#endif
