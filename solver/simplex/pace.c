#include "simplex/pace.h"

#include "simplex/crossover.h"

/* In passes over the model. */
#define SET_UP 40
#define LEAST_CROSSOVER 100
/* Crossover takes twice its least from a point with the first error, and from beyond the second it
 * rarely comes to anything. */
#define FAIR_ERROR 1e-4
#define CLOSE_ERROR 1e-3
/* From nothing, there is about a pivot for each row, or two for each column if that is fewer. Each
 * takes the first number, and the second share of a pass. */
#define LEAST_PIVOT_WORK 2000
#define PASSES_PER_PIVOT 0.3
/* No pace is trusted for more than so many times the work that has shown it. */
#define FURTHEST_EXTRAPOLATION 20

/* What is left, beside the pivots so far. */
struct pace {
    double per_task; /* pivots for each push or infeasibility, with their rise in cost */
    double least;    /* few infeasibilities can last long, so at least this share is to come */
};

/* Pivots get dearer as a basis fills. From nothing, each also makes new infeasibilities. */
static const struct pace PUSHES = {2, 0}, WARM_PIVOTS = {1, 1.5}, COLD_PIVOTS = {4, 3};

struct forecast forecast_from_logicals(struct outlook outlook)
{
    double pass = work_of_pass(outlook.size);
    double pivots = smaller(outlook.size.rows, 2 * outlook.size.columns);
    return (struct forecast){pivots * (LEAST_PIVOT_WORK + PASSES_PER_PIVOT * pass), SET_UP * pass};
}

/* Any point is better than none. */
struct forecast forecast_from_point(struct outlook outlook)
{
    struct forecast forecast = forecast_from_basis(outlook);
    forecast.work = smaller(forecast.work * (1 + outlook.error / FAIR_ERROR),
                            0.5 * forecast_from_logicals(outlook).work);
    return outlook.error <= CLOSE_ERROR || (outlook.is_final && outlook.error < INFINITY)
               ? forecast
               : HOPELESS;
}

struct forecast forecast_from_basis(struct outlook outlook)
{
    double pass = work_of_pass(outlook.size);
    return (struct forecast){LEAST_CROSSOVER * pass, SET_UP * pass};
}

struct forecast forecast_of_stages(const struct stages *stages, bool is_cold)
{
    const struct tableau *t = &stages->tableau;
    const struct stage_numbers *numbers = &stages->numbers;
    struct pace pace = is_crossover(stages) ? PUSHES : is_cold ? COLD_PIVOTS : WARM_PIVOTS;
    double tasks = is_crossover(stages) ? count_pushes_left(t) : numbers->infeasibilities;
    double share = (pace.per_task * tasks + 1) /
                   (1 + (double)(numbers->iterations - numbers->paced_from.iterations));
    return (struct forecast){(double)(t->numbers.work - numbers->paced_from.work) *
                                 clamp(share, pace.least, FURTHEST_EXTRAPOLATION),
                             SET_UP * (double)standard_form_size(t->form)};
}
