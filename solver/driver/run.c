#include "driver/run.h"

#include "scaling.h"
#include "support/numeric.h"
#include "support/parallel.h"

/* A line that has lost nearly all its entries would step so far that it overshoots before a review
 * can bring them back. */
#define MOST_SCALE_GROWTH 10

static void end_method(struct run *run)
{
    if (run->state && run->method->destroy)
        run->method->destroy(run->state);
    run->state = NULL;
}

bool run_open(struct run *run, const struct method *method, const struct problem *problem,
              bool partial)
{
    end_method(run);
    pool_recycle(&run->pool, run->epoch.threads);
    run->method = method;
    run->partial = partial;
    run->epoch.problem = problem;
    run->epoch.anchor = point_create(&run->pool, &problem->lp);
    run->epoch.metric.scales = point_create(&run->pool, &problem->lp);
    const struct lp *lp = &problem->lp;
    run->epoch.column_places = find_places(&run->pool, lp->columns, lp->cost, lp->column_lower,
                                           lp->column_upper, run->epoch.threads);
    run->epoch.row_places =
        find_places(&run->pool, lp->rows, NULL, lp->row_lower, lp->row_upper, run->epoch.threads);
    run->state = method->create(&run->epoch, &run->pool);
    pool_trim(&run->pool);
    return run->state != NULL;
}

void run_close(struct run *run)
{
    end_method(run);
    pool_free(&run->pool);
}

static void take(const struct run *run, struct point to, struct point whole)
{
    if (run->partial)
        problem_gather(run->epoch.problem, to, whole, run->epoch.threads);
    else
        point_copy(&run->epoch.problem->lp, to, whole, run->epoch.threads);
}

/* Padding has gathered zeros, and gets 1. */
static void limit_scales(double *scales, const double *of_whole, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        scales[k] = of_whole[k] > 0 ? smaller(scales[k], MOST_SCALE_GROWTH * of_whole[k]) : 1;
}

bool run_rescale(struct run *run, struct point scales, const struct point *magnitudes)
{
    struct epoch *epoch = &run->epoch;
    const struct lp *lp = &epoch->problem->lp;
    struct point own = epoch->metric.scales, spare = epoch->anchor;
    take(run, own, scales);
    if (run->partial) {
        if (magnitudes) {
            take(run, spare, *magnitudes);
            scales_from_magnitudes(epoch->problem, spare, own, epoch->threads);
        }
        take(run, spare, scales);
        limit_scales(own.x, spare.x, lp->columns, epoch->threads);
        limit_scales(own.y, spare.y, lp->rows, epoch->threads);
    }
    return !run->method->rescale || run->method->rescale(run->state);
}

void run_start(struct run *run, struct point anchor, double primal_weight, double step)
{
    take(run, run->epoch.anchor, anchor);
    run->epoch.metric.primal_weight = primal_weight;
    run->epoch.metric.step = step;
    run->epoch.steps = 0;
    run->method->start(run->state);
}

void run_steps(struct run *run, int steps)
{
    run->method->run(run->state, steps);
    run->epoch.steps += steps;
}

void run_candidate(struct run *run, enum candidate which, struct point whole)
{
    struct point candidate = run->method->candidate(run->state, which);
    if (run->partial)
        problem_scatter(run->epoch.problem, whole, candidate, run->epoch.threads);
    else
        point_copy(&run->epoch.problem->lp, whole, candidate, run->epoch.threads);
}

int64_t run_work(const struct run *run)
{
    return run->method->work ? run->method->work(run->state) : run->epoch.problem->work;
}
