#include "barrier/small_system.h"

/* The products need only lie between these multiples of the target. */
#define LEAST_PRODUCT 0.5
#define MOST_PRODUCT 6
/* No step takes a w or a z of the guess below this share of itself. */
#define STEEPEST_FALL 0.1
#define LEAST_FACTOR 1e-9
enum {
    MOST_STEPS = 20
};

static struct pairs pairs_create(struct pool *pool, int32_t capacity)
{
    struct pairs pairs = {.w = NEW_ARRAY(pool, double, capacity)};
    pairs.z = NEW_ARRAY(pool, double, capacity);
    return pairs;
}

struct small_system small_system_create(struct pool *pool, int32_t capacity,
                                        const struct kernels *kernels)
{
    struct small_system self = {.newton = dense_system_create(pool, capacity, kernels)};
    self.projection = NEW_ARRAY(pool, double, capacity *self.newton.stride);
    self.unaided = pairs_create(pool, capacity);
    self.guess = pairs_create(pool, capacity);
    self.reached = pairs_create(pool, capacity);
    self.changes = NEW_ARRAY(pool, double, capacity);
    return self;
}

/* Linearises the products at the guess. Divided by its factor on P, each equation has a diagonal
 * term that is positive or below -1, so the matrix is quasi-definite. */
static void find_changes(struct small_system *self, struct lengths lengths, double target,
                         int threads)
{
    int32_t size = self->newton.size = self->size;
    PARALLEL_FOR_UNEVEN(threads, (int64_t)size * size, size)
    for (int32_t k = 0; k < size; k++) {
        double w = self->guess.w[k], z = self->guess.z[k], *column = dense_column(&self->newton, k);
        double factor = lengths.primal * z - lengths.dual * w;
        factor = copysign(larger(fabs(factor), LEAST_FACTOR * lengths.dual * w), factor);
        copy_vector(column + k, projection_row(self, k) + k, size - k);
        column[k] += lengths.dual * w / factor;
        self->changes[k] =
            (target + w * z - z * self->unaided.w[k] - w * self->unaided.z[k]) / factor;
    }
    dense_factor(&self->newton, threads);
    dense_solve(&self->newton, self->changes);
    PARALLEL_FOR(threads, (int64_t)size * size)
    for (int32_t k = 0; k < size; k++) {
        double projected = short_dot(projection_row(self, k), self->changes, size);
        self->reached.w[k] = self->unaided.w[k] + lengths.primal * projected;
        self->reached.z[k] = self->unaided.z[k] + lengths.dual * (self->changes[k] - projected);
    }
}

/* Returns whether what has been reached will do. */
static bool improve_guess(struct small_system *self, double target)
{
    bool is_central = true;
    for (int32_t k = 0; k < self->size; k++) {
        double w = self->reached.w[k], z = self->reached.z[k];
        is_central &= w > 0 && w * z >= LEAST_PRODUCT * target && w * z <= MOST_PRODUCT * target;
        self->guess.w[k] = larger(w, STEEPEST_FALL * self->guess.w[k]);
        self->guess.z[k] = larger(z, STEEPEST_FALL * self->guess.z[k]);
    }
    return is_central;
}

bool small_system_solve(struct small_system *self, struct lengths lengths, double target,
                        int threads, double *work)
{
    for (int step = 0; step < MOST_STEPS; step++) {
        find_changes(self, lengths, target, threads);
        *work += work_of_small_step(self->size);
        if (improve_guess(self, target))
            return true;
    }
    return false;
}
