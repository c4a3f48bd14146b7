/* The first stage of a factorization: pivots that are alone in their column or in their row. They
 * change no other entry, and in the basis of an LP they are usually most of the pivots. */
#ifndef SADDLE_LINEAR_LU_SINGLETONS_H
#define SADDLE_LINEAR_LU_SINGLETONS_H

#include "linear/lu/elimination.h"

struct singletons {
    struct lists by_rows;
    int32_t *row_counts, *column_counts; /* of the entries that are left */
    int32_t *queue;
};

/* Tell success by `pool->failed`. Free it either way. */
void singletons_create(struct singletons *singletons, struct pool *pool, int32_t rows,
                       int32_t most_columns);
void singletons_free(struct singletons *singletons);
void eliminate_singletons(struct singletons *singletons, struct elimination *elimination);

#endif
