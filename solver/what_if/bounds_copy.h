/* A model with costs and bounds of its own, which shares another's matrix and names. */
#ifndef SADDLE_WHAT_IF_BOUNDS_COPY_H
#define SADDLE_WHAT_IF_BOUNDS_COPY_H

#include "saddle.h"
#include "support/memory.h"

#include <string.h>

/* It has no warnings. Tell success by `pool->failed`. */
static inline struct saddle_model bounds_copy(struct pool *pool, const struct saddle_model *model)
{
    struct saddle_model copy = *model;
    double **vectors[] = {&copy.objective, &copy.column_lower, &copy.column_upper, &copy.row_lower,
                          &copy.row_upper};
    for (int k = 0; k < COUNT_OF(vectors); k++) {
        int32_t count = k < 3 ? model->columns : model->rows;
        double *own = NEW_ARRAY(pool, double, count);
        *vectors[k] = own ? memcpy(own, *vectors[k], (size_t)count * sizeof *own) : NULL;
    }
    copy.warnings = NULL;
    return copy;
}

#endif
