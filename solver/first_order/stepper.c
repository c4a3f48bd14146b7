#include "first_order/stepper.h"

#include "first_order/scaling.h"
#include "support/numeric.h"
#include "support/parallel.h"

/* A line that has lost nearly all its entries would step so far that it overshoots before pricing
 * can bring them back. */
#define MOST_SCALE_GROWTH 10

static void end_method(struct stepper *stepper)
{
    if (stepper->state && stepper->method->destroy)
        stepper->method->destroy(stepper->state);
    stepper->state = NULL;
}

bool stepper_open(struct stepper *stepper, const struct method *method,
                  const struct problem *problem, bool partial)
{
    end_method(stepper);
    pool_recycle(&stepper->pool, stepper->epoch.threads);
    stepper->method = method;
    stepper->partial = partial;
    stepper->epoch.problem = problem;
    stepper->epoch.anchor = point_create(&stepper->pool, &problem->lp);
    stepper->epoch.metric.scales = point_create(&stepper->pool, &problem->lp);
    const struct lp *lp = &problem->lp;
    stepper->epoch.column_offsets =
        find_data_offsets(&stepper->pool, lp->columns, lp->cost, lp->column_lower, lp->column_upper,
                          stepper->epoch.threads);
    stepper->epoch.row_offsets = find_data_offsets(&stepper->pool, lp->rows, NULL, lp->row_lower,
                                                   lp->row_upper, stepper->epoch.threads);
    stepper->state = method->create(&stepper->epoch, &stepper->pool);
    pool_trim(&stepper->pool);
    return stepper->state != NULL;
}

void stepper_close(struct stepper *stepper)
{
    end_method(stepper);
    pool_free(&stepper->pool);
}

static void take(const struct stepper *stepper, struct point to, struct point whole)
{
    if (stepper->partial)
        problem_gather(stepper->epoch.problem, to, whole, stepper->epoch.threads);
    else
        point_copy(&stepper->epoch.problem->lp, to, whole, stepper->epoch.threads);
}

/* Padding has gathered zeros, and gets 1. */
static void limit_scales(double *scales, const double *of_whole, int32_t count, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        scales[k] = of_whole[k] > 0 ? smaller(scales[k], MOST_SCALE_GROWTH * of_whole[k]) : 1;
}

bool stepper_rescale(struct stepper *stepper, struct point scales, const struct point *magnitudes)
{
    struct epoch *epoch = &stepper->epoch;
    const struct lp *lp = &epoch->problem->lp;
    struct point own = epoch->metric.scales, spare = epoch->anchor;
    take(stepper, own, scales);
    if (stepper->partial) {
        if (magnitudes) {
            take(stepper, spare, *magnitudes);
            scales_from_magnitudes(epoch->problem, spare, own, epoch->threads);
        }
        take(stepper, spare, scales);
        limit_scales(own.x, spare.x, lp->columns, epoch->threads);
        limit_scales(own.y, spare.y, lp->rows, epoch->threads);
    }
    if (stepper->method->rescale)
        stepper->method->rescale(stepper->state);
    return true;
}

void stepper_start(struct stepper *stepper, struct point anchor, double primal_weight, double step)
{
    take(stepper, stepper->epoch.anchor, anchor);
    stepper->epoch.metric.primal_weight = primal_weight;
    stepper->epoch.metric.step = step;
    stepper->epoch.steps = 0;
    stepper->has_candidate = false;
    stepper->method->start(stepper->state);
}

void stepper_advance(struct stepper *stepper, int steps)
{
    stepper->method->take_steps(stepper->state, steps);
    stepper->epoch.steps += steps;
    stepper->has_candidate = true;
}

void stepper_candidate(struct stepper *stepper, enum candidate which, struct point whole)
{
    struct point candidate = stepper->method->candidate(stepper->state, which);
    if (stepper->partial)
        problem_scatter(stepper->epoch.problem, whole, candidate, stepper->epoch.threads);
    else
        point_copy(&stepper->epoch.problem->lp, whole, candidate, stepper->epoch.threads);
}

int64_t stepper_work(const struct stepper *stepper)
{
    return stepper->method->work ? stepper->method->work(stepper->state)
                                 : stepper->epoch.problem->work;
}

/* A point of the working set, by way of one of the whole problem. */
static void archive_partial_point(const struct stepper *stepper, struct vector_archive *vectors,
                                  struct point point, struct point whole)
{
    const struct problem *part = stepper->epoch.problem;
    if (!vectors->archive->loading) {
        point_fill(&vectors->problem->lp, whole, 0, vectors->threads);
        problem_scatter(part, whole, point, vectors->threads);
    }
    archive_point(vectors, whole);
    if (vectors->archive->loading)
        problem_gather(part, point, whole, vectors->threads);
}

void stepper_archive(struct stepper *stepper, struct vector_archive *vectors, struct point scratch)
{
    struct state_points points = stepper->method->points(stepper->state);
    ARCHIVE_VALUE(vectors->archive, stepper->epoch.steps);
    for (int k = 0; stepper->epoch.steps > 0 && k < COUNT_OF(points.at); k++) {
        if (stepper->partial && points.at[k].x)
            archive_partial_point(stepper, vectors, points.at[k], scratch);
        else
            archive_point(vectors, points.at[k]);
    }
}
