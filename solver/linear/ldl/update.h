/* What a finished supernode subtracts from the later ones: the lower triangle of L D L', over its
 * rows below its own. */
#ifndef SADDLE_LINEAR_LDL_UPDATE_H
#define SADDLE_LINEAR_LDL_UPDATE_H

#include "linear/ldl/factor.h"
#include "support/parallel.h"

/* Applies the updates that the layout lists for a supernode, to some rows of its panel. */
void pull_updates(const struct factor *factor, int32_t index, bool is_border, struct range rows,
                  const struct workspace *workspace);
/* Updates some of a panel's columns by all its earlier ones. */
void update_within(const struct factor *factor, const struct supernode *s, struct range columns,
                   struct range rows, const struct workspace *workspace);

/* Applies all the updates of a short supernode. Returns the next one's targets. */
static inline const int32_t *push_updates(const struct factor *factor, const struct supernode *s,
                                          const int32_t *targets, double *values_of_batch)
{
    const int32_t *target = targets;
    for (int32_t k = 0, width = width_of(s), height = s->height; k < width; k++) {
        const double *column = factor->values + s->first_value + (int64_t)k * height;
        double pivot = factor->pivots[s->first_column + k];
        target = targets;
        for (int32_t c = width; c < height; c++) {
            double scaled = column[c] * pivot;
            for (int32_t r = c; r < height; r++)
                values_of_batch[*target++] -= column[r] * scaled;
        }
    }
    return target;
}

#endif
