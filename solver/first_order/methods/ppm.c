/* The proximal point method: the next iterate is the saddle point of
 *
 *     L(x, y) + (||x - x_t||^2 - ||y - y_t||^2) / (2 step).
 *
 * That problem is strongly convex-concave, so PDHG solves it at a linear rate. Each inner step is
 * an ordinary one, shortened and taken from a point pulled towards z_t. */
#include "first_order/methods/averaging.h"
#include "support/numeric.h"

/* The inner step, as a fraction of 1/||A||. */
#define INNER_STEP_SCALE 0.95
enum {
    STEPS_PER_TEST = 4,
    MOST_INNER_STEPS = 2000
};

struct ppm {
    struct averaging base;
    struct point center, previous;
};

static void *create(const struct epoch *epoch, struct pool *pool)
{
    struct ppm *self = NEW_ARRAY(pool, struct ppm, 1);
    if (self) {
        averaging_init(&self->base, epoch, pool);
        self->center = point_create(pool, &epoch->problem->lp);
        self->previous = point_create(pool, &epoch->problem->lp);
    }
    return pool->failed ? NULL : self;
}

static void solve_subproblem(struct ppm *self, double tolerance)
{
    const struct epoch *epoch = self->base.epoch;
    const struct lp *lp = &epoch->problem->lp;
    struct point z = self->base.iterate;
    struct pass primal = primal_pass(epoch, z.y), dual = dual_pass(epoch, self->base.spare.x);
    double ratio = INNER_STEP_SCALE / epoch->step_scale, keep = 1 / (1 + ratio);
    point_copy(lp, self->center, z, epoch->threads);
    primal.center = primal.out = z.x;
    primal.pull = self->center.x;
    dual.center = dual.out = z.y;
    dual.pull = self->center.y;
    primal.keep = dual.keep = keep;
    primal.step *= ratio * keep;
    dual.step *= ratio * keep;
    for (int k = 1; k <= MOST_INNER_STEPS; k++) {
        point_copy(lp, self->previous, z, epoch->threads);
        apply_primal(epoch, &primal);
        for (int32_t j = 0; j < lp->columns; j++)
            self->base.spare.x[j] = 2 * z.x[j] - self->previous.x[j];
        apply_dual(epoch, &dual);
        if (k % STEPS_PER_TEST != 0)
            continue;
        double change = metric_distance(&epoch->metric, lp, z, self->previous, epoch->threads);
        double moved = metric_distance(&epoch->metric, lp, z, self->center, epoch->threads);
        if (!(change > tolerance * ratio * keep * moved))
            break;
    }
}

static void take_steps(void *state, int steps)
{
    struct ppm *self = state;
    const struct lp *lp = &self->base.epoch->problem->lp;
    for (int k = 0; k < steps; k++) {
        /* Relative to the outer step, and tighter as the epoch goes on, so that errors stay
         * summable. */
        solve_subproblem(self,
                         larger(1e-6, 0.01 / square((double)(self->base.epoch->steps + k + 1))));
        for (int32_t j = 0; j < lp->columns; j++)
            self->base.sum.x[j] += self->base.iterate.x[j];
        for (int32_t i = 0; i < lp->rows; i++)
            self->base.sum.y[i] += self->base.iterate.y[i];
    }
}

static int64_t work(const void *state)
{
    const struct epoch *epoch = ((const struct ppm *)state)->base.epoch;
    return (int64_t)smaller(MOST_INNER_STEPS, 15 * (1 + epoch->step_scale)) * epoch->problem->work;
}

const struct method ppm_method = {
    .name = "ppm",
    .restart_constant = 4,
    .create = create,
    .start = averaging_start,
    .take_steps = take_steps,
    .candidate = averaging_candidate,
    .points = averaging_points,
    .work = work,
};
