/* Reflected PDHG with a Halpern anchor. With z+ the PDHG step from z, and t steps taken:
 *
 *     z <- anchor + (t + 1)/(t + 2) (2 z+ - z - anchor)
 *
 * Only the reflection 2 x+ - x is stored, because the dual pass reads it anyway, and x is one
 * multiply-add away from it. */
#include "first_order/methods/method.h"
#include "support/numeric.h"
#include "support/parallel.h"

struct halpern {
    const struct epoch *epoch;
    struct point state;        /* 2 x+ - x, and y */
    struct point next, change; /* z+ and z+ - z, of the latest step */
    double *product;
};

static void *create(const struct epoch *epoch, struct pool *pool)
{
    const struct lp *lp = &epoch->problem->lp;
    struct halpern *self = NEW_ARRAY(pool, struct halpern, 1);
    if (self) {
        self->epoch = epoch;
        self->state = point_create(pool, lp);
        self->next = point_create(pool, lp);
        self->change = point_create(pool, lp);
        self->product = NEW_ARRAY(pool, double, lp->rows);
    }
    return pool->failed ? NULL : self;
}

static void start(void *state)
{
    struct halpern *self = state;
    point_copy(&self->epoch->problem->lp, self->state, self->epoch->anchor, self->epoch->threads);
}

static void take_steps(void *state, int steps)
{
    struct halpern *self = state;
    const struct epoch *epoch = self->epoch;
    struct pass primal = primal_pass(epoch, self->state.y), dual = dual_pass(epoch, self->state.x);
    primal.center = primal.reflected = self->state.x;
    primal.pull = epoch->anchor.x;
    dual.center = dual.reflected = self->state.y;
    dual.anchor = epoch->anchor.y;
    for (int k = 0; k < steps; k++) {
        double t = (double)(epoch->steps + k);
        primal.keep = t / (t + 1);
        dual.anchor_keep = (t + 1) / (t + 2);
        if (k == steps - 1) {
            primal.out = self->next.x;
            primal.change = self->change.x;
            dual.out = self->next.y;
            dual.change = self->change.y;
        }
        apply_primal(epoch, &primal);
        apply_dual(epoch, &dual);
    }
}

static struct point candidate(void *state, enum candidate which)
{
    (void)which;
    return ((struct halpern *)state)->next;
}

/* In the norm in which the step is firmly nonexpansive: ||z||^2 + 2 step y'Ax. */
static double fixed_point_error(void *state)
{
    struct halpern *self = state;
    const struct epoch *epoch = self->epoch;
    const struct lp *lp = &epoch->problem->lp;
    multiply(epoch->problem, self->change.x, self->product, epoch->threads);
    double norm =
        metric_distance(&epoch->metric, lp, self->change, (struct point){0}, epoch->threads);
    double coupling = dot(rows_of(lp, epoch->threads), self->change.y, self->product);
    return sqrt(larger(0, square(norm) + 2 * epoch->metric.step * coupling));
}

static struct state_points points(void *state)
{
    return (struct state_points){{((struct halpern *)state)->state}};
}

const struct method halpern_method = {
    .name = "halpern",
    .create = create,
    .start = start,
    .take_steps = take_steps,
    .candidate = candidate,
    .points = points,
    .fixed_point_error = fixed_point_error,
};
