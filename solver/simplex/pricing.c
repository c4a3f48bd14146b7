#include "simplex/pricing.h"

enum {
    /* A list with fewer variables than this needs no shortlist. */
    LONG_LIST = 200,
    /* The shortlist is read in order, and so is this many times as quick to search. */
    SCANS_PER_LISTING = 8
};

void pricing_create(struct pricing *pricing, struct pool *pool, int32_t variables)
{
    *pricing =
        (struct pricing){NEW_ARRAY(pool, int32_t, (int64_t)variables + 1), .cutoff = INFINITY};
    pricing->squares = NEW_ARRAY(pool, double, variables);
    pricing->shortlist = NEW_ARRAY(pool, struct candidate, variables);
    pricing->places = NEW_ARRAY(pool, int32_t, variables);
}

static void clear_shortlist(struct pricing *pricing)
{
    while (pricing->short_count > 0)
        pricing->places[pricing->shortlist[--pricing->short_count].variable] = 0;
    pricing->cutoff = INFINITY;
    pricing->scanned = 0;
}

void pricing_clear(struct pricing *pricing)
{
    clear_shortlist(pricing);
    pricing->infeasibilities = 0;
    while (pricing->count > 0)
        pricing->squares[pricing->listed[--pricing->count]] = 0;
}

/* The second largest merit in a sample as large as the root of the list. About twice as many
 * variables reach it, which balances the work of searching them with that of listing them anew. */
static double cutoff_of_sample(const struct pricing *pricing, const double *weights, int32_t stride)
{
    double largest = 0, second = 0;
    for (int32_t k = stride / 2; k < pricing->count; k += stride) {
        double merit = pricing->squares[pricing->listed[k]] / weights[pricing->listed[k]];
        second = larger(second, smaller(merit, largest));
        largest = larger(largest, merit);
    }
    return second > 0 ? second : INFINITY;
}

/* Also drops the feasible variables from the list, and draws up the shortlist. */
static int32_t search_list(struct pricing *pricing, struct tableau *t)
{
    const double *weights = t->weights;
    double *squares = pricing->squares;
    int32_t *listed = pricing->listed, count = pricing->count, root = (int32_t)sqrt(count);
    struct candidate best = {-1, 0};
    clear_shortlist(pricing);
    double cutoff = count < LONG_LIST ? INFINITY : cutoff_of_sample(pricing, weights, root);
    count_work(t, 2 * (int64_t)count);
    for (int32_t k = count - 1; k >= 0; k--) {
        int32_t j = listed[k];
        if (squares[j] < 0) {
            squares[j] = 0;
            listed[k] = listed[--count];
            continue;
        }
        if (squares[j] > best.merit * weights[j] || best.variable < 0)
            best = (struct candidate){j, squares[j] / weights[j]};
        /* Most merits may be equal, and then only some of those are taken. */
        if (squares[j] >= cutoff * weights[j] &&
            (pricing->short_count < 2 * root || squares[j] > cutoff * weights[j]))
            put_on_shortlist(pricing, j, larger(squares[j] / weights[j], cutoff));
    }
    pricing->count = count;
    pricing->cutoff = cutoff;
    return best.variable;
}

/* Also drops those that have fallen below the cutoff. */
static int32_t search_shortlist(struct pricing *pricing, struct tableau *t)
{
    struct candidate *shortlist = pricing->shortlist, best = {-1, 0};
    int32_t count = pricing->short_count;
    pricing->scanned += count;
    count_work(t, count / 2);
    for (int32_t k = count - 1; k >= 0; k--) {
        if (!(shortlist[k].merit >= pricing->cutoff)) {
            int32_t dropped = shortlist[k].variable;
            shortlist[k] = shortlist[--count];
            pricing->places[shortlist[k].variable] = k + 1;
            pricing->places[dropped] = 0;
        } else if (shortlist[k].merit > best.merit) {
            best = shortlist[k];
        }
    }
    pricing->short_count = count;
    return best.variable;
}

/* A shortlist that has grown is replaced once it has cost more than that would. */
int32_t pricing_choose(struct pricing *pricing, struct tableau *t)
{
    int32_t best = pricing->scanned < SCANS_PER_LISTING * (int64_t)pricing->count
                       ? search_shortlist(pricing, t)
                       : -1;
    return best >= 0 ? best : search_list(pricing, t);
}
