#include "simplex/pricing.h"

void pricing_create(struct pricing *pricing, struct pool *pool, int32_t variables)
{
    *pricing = (struct pricing){.listed = NEW_ARRAY(pool, int32_t, (int64_t)variables + 1)};
    pricing->squares = NEW_ARRAY(pool, double, variables);
}

void pricing_clear(struct pricing *pricing)
{
    while (pricing->count > 0)
        pricing->squares[pricing->listed[--pricing->count]] = 0;
}

int32_t pricing_choose(struct pricing *pricing, struct tableau *tableau)
{
    const double *weights = tableau->weights;
    double *squares = pricing->squares, best_merit = 0;
    int32_t *listed = pricing->listed, count = pricing->count, best = -1;
    count_work(tableau, 2 * (int64_t)count);
    for (int32_t k = count - 1; k >= 0; k--) {
        int32_t j = listed[k];
        if (squares[j] < 0) {
            squares[j] = 0;
            listed[k] = listed[--count];
        } else if (squares[j] > best_merit * weights[j] || best < 0) {
            best_merit = squares[j] / weights[j];
            best = j;
        }
    }
    pricing->count = count;
    return best;
}
