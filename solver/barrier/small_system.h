/* The barrier's exact equations for a few bounds, with all the others as a linear response.
 *
 * Scale each bound's w and z so that both are the root of its product. A change u of the aims, over
 * those roots, then splits between the two sides of a direction: dw gains P u and dz gains u - P u,
 * where P is part of an orthogonal projection. So after a step of given lengths,
 *
 *     w = w0 + primal P u,    z = z0 + dual (u - P u).
 *
 * To ask for w z = target with both positive is a small monotone complementarity problem, which
 * Newton's method solves. */
#ifndef SADDLE_BARRIER_SMALL_SYSTEM_H
#define SADDLE_BARRIER_SMALL_SYSTEM_H

#include "barrier/interior.h"
#include "linear/ldl/dense_system.h"

struct pairs {
    double *w, *z;
};

struct small_system {
    /* The caller fills these four. */
    int32_t size;
    double *projection;   /* P, with the stride of the Newton matrix */
    struct pairs unaided; /* w0 and z0 */
    struct pairs guess;   /* positive; a solve leaves a good one for the next */

    double *changes;      /* u */
    struct pairs reached; /* by those */
    struct dense_system newton;
};

/* Tell success by `pool->failed`. */
struct small_system small_system_create(struct pool *pool, int32_t capacity,
                                        const struct kernels *kernels);

static inline double *projection_row(const struct small_system *self, int32_t index)
{
    return self->projection + index * self->newton.stride;
}

static inline double work_of_small_step(double size)
{
    return size * (50 + size * (1.5 + 0.006 * size));
}

/* Returns whether it has found the changes, and adds to the work. */
bool small_system_solve(struct small_system *system, struct lengths lengths, double target,
                        int threads, double *work);

#endif
