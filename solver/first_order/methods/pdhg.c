/* Primal-dual hybrid gradient: a step in x, then a step in y against the reflected x. */
#include "first_order/methods/averaging.h"

static void take_steps(void *state, int steps)
{
    struct averaging *self = state;
    struct pass primal = primal_pass(self->epoch, self->iterate.y);
    struct pass dual = dual_pass(self->epoch, self->spare.x);
    primal.center = primal.out = self->iterate.x;
    primal.reflected = self->spare.x;
    primal.sum = self->sum.x;
    dual.center = dual.out = self->iterate.y;
    dual.sum = self->sum.y;
    for (int k = 0; k < steps; k++) {
        apply_primal(self->epoch, &primal);
        apply_dual(self->epoch, &dual);
    }
}

const struct method pdhg_method = {
    .name = "pdhg",
    .restart_constant = 4,
    .create = averaging_create,
    .start = averaging_start,
    .take_steps = take_steps,
    .candidate = averaging_candidate,
    .points = averaging_points,
};
