#include "barrier/price.h"

#include "support/numeric.h"

/* From an error of 1 it takes the typical steps, and for each digit that is right this many fewer.
 */
#define STEPS_PER_DIGIT 4
/* A solve that has been slow stays so: at least this share of its steps so far is still to come. */
#define LEAST_SHARE_TO_COME 0.2
/* What other methods can do within this, they do before the barrier is even priced. */
#define LEAST_WORK 1e7
/* The blockers may add these shares to a step's work, and to the memory. */
#define WORK_OF_BLOCKERS 0.3
#define BYTES_OF_BLOCKERS 0.1
#define FREE_BYTES 1e5
enum {
    TYPICAL_SOLVES = 3,
    MOST_CORRECTORS = 5,
    VECTORS = 30,
    DIRECTIONS_OF_SET_UP = 35 /* beside one step */
};

struct barrier_price barrier_price_of(struct lp_size size, struct ldl_price ldl)
{
    double variables = size.rows + size.columns;
    return (struct barrier_price){
        ldl.factor_work, ldl.solve_work + 0.3 * work_of_pass(size) + 6 * variables,
        (1 + BYTES_OF_BLOCKERS) * (ldl.bytes + VECTORS * sizeof(double) * variables)};
}

double work_of_step(struct barrier_price price, int solves)
{
    return price.factor + (solves + 1) * price.direction;
}

struct allotment allotment_of_blockers(struct barrier_price price)
{
    return (struct allotment){WORK_OF_BLOCKERS * work_of_step(price, TYPICAL_SOLVES),
                              BYTES_OF_BLOCKERS * price.bytes + FREE_BYTES};
}

/* Each saves a few percent of the steps, so there are more where the factor is dear. */
int worthwhile_correctors(struct barrier_price price)
{
    return (int)smaller(3 + log(1 + price.factor / price.direction), MOST_CORRECTORS);
}

struct forecast forecast_from_iterate(struct barrier_price price, double steps, double error)
{
    double right_digits = -log10(clamp(error, 1e-7, 1));
    double left = larger(TYPICAL_STEPS - larger(STEPS_PER_DIGIT * right_digits, steps),
                         LEAST_SHARE_TO_COME * steps);
    double step = work_of_step(price, TYPICAL_SOLVES);
    return (struct forecast){left * step, step + DIRECTIONS_OF_SET_UP * price.direction};
}

/* A column's entries join in pairs, and L has at least those pairs. */
static struct ldl_price least_price(struct lp_size size, double terms)
{
    return (struct ldl_price){.factor_work = 4 * terms + 10 * size.rows,
                              .solve_work =
                                  0.8 * terms + 7 * size.rows + size.entries + 3 * size.columns};
}

struct forecast forecast_from_size(struct outlook outlook)
{
    struct lp_size size = outlook.size;
    struct forecast forecast = forecast_from_iterate(
        barrier_price_of(size, least_price(size, 1.5 * size.entries)), 0, outlook.error);
    forecast.work += LEAST_WORK;
    return forecast;
}

struct forecast forecast_from_ordering(struct lp_size size, const struct ordering *ordering,
                                       double error)
{
    bool has_order = ordering->progress.price.flops < INFINITY;
    if (!has_order && ordering->progress.stage == IS_ORDERED)
        return HOPELESS;
    struct ldl_price hope =
        has_order ? ordering_hope(ordering) : least_price(size, (double)ordering->pattern.terms);
    struct forecast forecast = forecast_from_iterate(barrier_price_of(size, hope), 0, error);
    forecast.work += ordering_stage_work(ordering);
    forecast.set_up += ordering_stage_work(ordering);
    return forecast;
}
