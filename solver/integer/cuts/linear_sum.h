/* A sparse linear expression that is summed up term by term. */
#ifndef SADDLE_INTEGER_CUTS_LINEAR_SUM_H
#define SADDLE_INTEGER_CUTS_LINEAR_SUM_H

#include "support/memory.h"
#include "support/numeric.h"

struct linear_sum {
    struct summand {
        double value, terms; /* the second sums magnitudes, and is positive if it is listed */
    } *at;
    int32_t *listed, count;
};

/* Tell success by `pool->failed`. */
static inline struct linear_sum sum_create(struct pool *pool, int32_t length)
{
    struct linear_sum sum = {.at = NEW_ARRAY(pool, struct summand, length)};
    sum.listed = NEW_ARRAY(pool, int32_t, (int64_t)length + 1);
    return sum;
}

static inline void sum_add(struct linear_sum *sum, int32_t index, double value)
{
    struct summand *summand = &sum->at[index];
    sum->listed[sum->count] = index;
    sum->count += summand->terms == 0 && value != 0;
    summand->value += value;
    summand->terms += fabs(value);
}

/* A coefficient that has cancelled to its last digits is 0. */
static inline double sum_at(const struct linear_sum *sum, int32_t index)
{
    struct summand summand = sum->at[index];
    return fabs(summand.value) > 1e-13 * summand.terms ? summand.value : 0;
}

static inline void sum_clear(struct linear_sum *sum)
{
    while (sum->count > 0)
        sum->at[sum->listed[--sum->count]] = (struct summand){0};
}

#endif
