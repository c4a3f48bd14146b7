#include "simplex/pace.h"

#include "simplex/crossover.h"

/* In passes over the model. The basis of logicals is the quickest to set up. */
#define SET_UP 40
#define COLD_SET_UP 20
#define LEAST_CROSSOVER 250
/* Crossover takes twice its least from a point with the first error, and from beyond the second it
 * rarely comes to anything. */
#define FAIR_ERROR 1e-4
#define CLOSE_ERROR 1e-3
/* From nothing, there is about a pivot for each row, or two for each column if that is fewer. Each
 * takes this work, and up to a pass. */
#define LEAST_PIVOT_WORK 2000
/* Recent pivots may cost this many times as much as the earlier ones, without being a bad sign. */
#define USUAL_RISE 2
/* No pace is trusted for more than so many times the work that has shown it. */
#define FURTHEST_EXTRAPOLATION 20

/* The pivots for the links take so many times the work of the finest blocks. */
#define WORK_OF_LINKS 1.5

/* What is left, beside the pivots so far. */
struct pace {
    double per_task; /* pivots for each push or infeasibility, with their rise in cost */
    double least;    /* few infeasibilities can last long, so at least this share is to come */
};

/* Pivots get dearer as a basis fills. From nothing, each also makes new infeasibilities, and that
 * pace holds unless those are seen to fall. A given basis may be a worse start than none, so it
 * yields before it has cost a quarter of another method. */
static const struct pace PUSHES = {2, 0}, LINKS = {5, 1.5},
                         PIVOTS[] = {
                             [OWN_BASIS] = {1, 3}, [GIVEN_BASIS] = {1, 5}, [LOGICALS] = {20, 6}};

struct forecast forecast_from_logicals(struct outlook outlook)
{
    double pass = work_of_pass(outlook.size);
    double pivots = smaller(outlook.size.rows, 2 * outlook.size.columns);
    return (struct forecast){pivots * (LEAST_PIVOT_WORK + pass), COLD_SET_UP * pass};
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

/* From nothing, a pivot for each infeasibility is too hopeful. Their trend is too gloomy, since
 * early pivots make nearly as many as they remove. So the forecast lies between the two. If pivots
 * have been getting much dearer, they go on doing so, and the last few infeasibilities take long.
 */
static double work_by_trend(const struct stage_numbers *numbers, double work, double pivots)
{
    struct trend_mark mark = numbers->trend[TREND_MARKS - 1];
    double recent_work = work - (double)mark.work, recent_pivots = pivots - (double)mark.iterations;
    double fall = (double)(mark.infeasibilities - numbers->infeasibilities);
    if (fall <= 0 || mark.work == 0)
        return INFINITY;
    double rise = recent_work / recent_pivots * (double)mark.iterations / (double)mark.work;
    return larger(work / 2, recent_work * numbers->infeasibilities / sqrt(recent_pivots * fall)) *
           square(larger(1, rise / USUAL_RISE));
}

struct forecast forecast_of_stages(const struct stages *stages, enum pivots_from from)
{
    const struct tableau *t = &stages->tableau;
    const struct stage_numbers *numbers = &stages->numbers;
    bool follows_blocks = from == LOGICALS && numbers->paced_from.iterations > 0;
    struct pace pace = is_crossover(stages) ? PUSHES : follows_blocks ? LINKS : PIVOTS[from];
    double pivots = 1 + (double)(numbers->iterations - numbers->paced_from.iterations);
    /* The work before the first pivot is no pace. */
    double tasks =
        is_crossover(stages) ? count_pushes_left(t) : (pivots > 1) * numbers->infeasibilities;
    double work = (double)(t->numbers.work - numbers->paced_from.work);
    double left =
        work * clamp((pace.per_task * tasks + 1) / pivots, pace.least, FURTHEST_EXTRAPOLATION);
    /* The infeasibilities of phase one say nothing of those that follow. */
    if (from == LOGICALS && !follows_blocks && numbers->stage != STAGE_PHASE_ONE)
        left = smaller(left, work_by_trend(numbers, work, pivots));
    return (struct forecast){left, SET_UP * (double)standard_form_size(t->form)};
}

/* The other blocks are taken to be like those so far, which may have been cut short. */
struct forecast forecast_of_blocks(const struct stages *stages, int32_t finest)
{
    const struct stage_numbers *numbers = &stages->numbers;
    const struct standard_form *form = stages->tableau.form;
    double pass = (double)standard_form_size(form);
    double done = smaller(larger(blocks_done(numbers), 1) / finest, 1);
    double unfinished =
        PIVOTS[LOGICALS].per_task * numbers->infeasibilities / (1 + (double)numbers->iterations);
    double work = larger((double)stages->tableau.numbers.work - COLD_SET_UP * pass, pass);
    double all = work / done * (1 + smaller(unfinished, FURTHEST_EXTRAPOLATION));
    return (struct forecast){all * (1 + WORK_OF_LINKS) - work, COLD_SET_UP * pass};
}
