/* Extragradient: a trial step to the target point, then a step from the old point along the
 * target's gradient. The targets are averaged. */
#include "first_order/methods/averaging.h"

static void step(const struct averaging *self, struct point gradient_at, struct point out,
                 struct point sum)
{
    struct pass primal = primal_pass(self->epoch, gradient_at.y);
    struct pass dual = dual_pass(self->epoch, gradient_at.x);
    primal.center = self->iterate.x;
    primal.out = out.x;
    primal.sum = sum.x;
    dual.center = self->iterate.y;
    dual.out = out.y;
    dual.sum = sum.y;
    apply_primal(self->epoch, &primal);
    apply_dual(self->epoch, &dual);
}

static void take_steps(void *state, int steps)
{
    struct averaging *self = state;
    for (int k = 0; k < steps; k++) {
        step(self, self->iterate, self->spare, self->sum);
        step(self, self->spare, self->iterate, (struct point){0});
    }
}

static int64_t work(const void *state)
{
    return 2 * ((const struct averaging *)state)->epoch->problem->work;
}

const struct method egm_method = {
    .name = "egm",
    .restart_constant = 10,
    .create = averaging_create,
    .start = averaging_start,
    .take_steps = take_steps,
    .candidate = averaging_candidate,
    .points = averaging_points,
    .work = work,
};
