#include "barrier/step.h"

/* A corrector aims at a step that is so much longer, and at products within the second factor of
 * the target. It is kept if it gains the third share of that. */
#define AMBITION 0.2
#define CENTRAL_RANGE 10
#define WORTHWHILE_GAIN 0.1
/* Its target is at least this share of the mean product that the step would leave. */
#define LEAST_TARGET 0.3
#define LONG_ENOUGH 0.8
/* A step goes at least the first share of the way to the bound, and at most the second. Between
 * them, it leaves the product that blocks it at the third share of the mean. */
#define LEAST_SHARE 0.9
#define MOST_SHARE 0.9999
#define BLOCKING_PRODUCT 0.1

enum {
    MOST_REFINEMENTS_FOR_CORRECTORS = 2
};

void step_create(struct step *self, struct pool *pool, const struct interior *interior,
                 int most_correctors)
{
    *self = (struct step){.direction = primal_dual_create(pool, interior),
                          .most_correctors = most_correctors};
    self->trial = primal_dual_create(pool, interior);
    self->changes = NEW_ARRAY(pool, double, interior->bounds);
    self->trial_changes = NEW_ARRAY(pool, double, interior->bounds);
}

void step_begin(struct step *self)
{
    self->directions = self->solves = 0;
}

/* How far positive `values` can move, up to `most`, and which stops them, or -1. */
static double room_along(const double *values, const double *moves, int32_t count, double most,
                         int32_t *blocking)
{
    *blocking = -1;
    for (int32_t k = 0; k < count; k++) {
        if (values[k] + most * moves[k] < 0) {
            most = -values[k] / moves[k];
            *blocking = k;
        }
    }
    return most;
}

static struct lengths lengths_along(const struct interior *interior, struct primal_dual direction)
{
    int32_t blocking;
    return (struct lengths){
        room_along(interior->point.w, direction.w, interior->bounds, 1, &blocking),
        room_along(interior->point.z, direction.z, interior->bounds, 1, &blocking)};
}

static inline double product_after(const struct interior *interior, struct primal_dual direction,
                                   struct lengths lengths, int32_t k)
{
    return (interior->point.w[k] + lengths.primal * direction.w[k]) *
           (interior->point.z[k] + lengths.dual * direction.z[k]);
}

static double mu_after(const struct interior *interior, struct primal_dual direction,
                       struct lengths lengths)
{
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int32_t k = 0; k < interior->bounds; k++)
        sum += product_after(interior, direction, lengths, k);
    return sum / (double)more(1, interior->bounds);
}

static void predict(struct step *self, struct newton *newton)
{
    const struct interior *interior = newton->interior;
    for (int32_t k = 0; k < interior->bounds; k++)
        self->changes[k] = -interior->point.w[k] * interior->point.z[k];
    newton_solve(newton, self->changes, false, self->direction);
    self->lengths = lengths_along(interior, self->direction);
    double decay =
        interior->mu > 0
            ? smaller(mu_after(interior, self->direction, self->lengths) / interior->mu, 1)
            : 0;
    self->target = interior->mu * decay * decay * decay;
}

static void correct(struct step *self, struct newton *newton)
{
    const struct interior *interior = newton->interior;
    for (int32_t k = 0; k < interior->bounds; k++)
        self->changes[k] += self->target - self->direction.w[k] * self->direction.z[k];
    self->accuracy = newton_solve(newton, self->changes, true, self->direction);
    self->solves += self->accuracy.refinements;
    self->lengths = lengths_along(interior, self->direction);
}

/* Returns whether it has gained enough to try another. */
static bool centre(struct step *self, struct newton *newton)
{
    const struct interior *interior = newton->interior;
    struct lengths aim = {smaller(1, 1.5 * self->lengths.primal + AMBITION),
                          smaller(1, 1.5 * self->lengths.dual + AMBITION)};
    double target =
        larger(self->target, LEAST_TARGET * mu_after(interior, self->direction, self->lengths));
    double low = target / CENTRAL_RANGE, high = target * CENTRAL_RANGE;
    for (int32_t k = 0; k < interior->bounds; k++) {
        double product = product_after(interior, self->direction, aim, k);
        self->trial_changes[k] =
            self->changes[k] + larger(clamp(product, low, high) - product, -high);
    }
    self->solves +=
        newton_solve(newton, self->trial_changes, self->accuracy.refinements > 0, self->trial)
            .refinements;
    struct lengths lengths = lengths_along(interior, self->trial), before = self->lengths;
    if (!(lengths.primal * lengths.dual > before.primal * before.dual))
        return false;
    *self = (struct step){self->trial,  self->direction,      self->trial_changes, self->changes,
                          lengths,      self->target,         self->accuracy,      self->directions,
                          self->solves, self->most_correctors};
    return lengths.primal + lengths.dual - before.primal - before.dual >=
           2 * WORTHWHILE_GAIN * AMBITION;
}

bool step_advance(struct step *self, struct newton *newton)
{
    bool gains = true;
    if (self->directions == 0)
        predict(self, newton);
    else if (self->directions == 1)
        correct(self, newton);
    else
        gains = centre(self, newton);
    self->solves++;
    return ++self->directions >= 2 &&
           (!gains || self->accuracy.refinements > MOST_REFINEMENTS_FOR_CORRECTORS ||
            self->directions == 2 + self->most_correctors ||
            smaller(self->lengths.primal, self->lengths.dual) >= LONG_ENOUGH);
}

/* `partner` is the other factor of the blocking product, after the longest step. */
static double shortened(double room, double value, double partner, double mu)
{
    double share = partner > 0 ? 1 - BLOCKING_PRODUCT * mu / (value * partner) : 0;
    return smaller(1, room * clamp(share, LEAST_SHARE, MOST_SHARE));
}

static void move(double *values, const double *direction, double length, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        values[k] += length * direction[k];
}

void step_take(struct step *self, struct interior *interior)
{
    struct primal_dual point = interior->point, direction = self->direction;
    struct lengths full = self->lengths;
    double mu = mu_after(interior, direction, full);
    int32_t p, d;
    double primal = room_along(point.w, direction.w, interior->bounds, 1 / LEAST_SHARE, &p);
    double dual = room_along(point.z, direction.z, interior->bounds, 1 / LEAST_SHARE, &d);
    self->lengths = (struct lengths){
        p < 0 ? 1 : shortened(primal, point.w[p], point.z[p] + full.dual * direction.z[p], mu),
        d < 0 ? 1 : shortened(dual, point.z[d], point.w[d] + full.primal * direction.w[d], mu)};
    move(point.v, direction.v, self->lengths.primal, interior->form->variables);
    move(point.w, direction.w, self->lengths.primal, interior->bounds);
    move(point.y, direction.y, self->lengths.dual, interior->form->lp.rows);
    move(point.z, direction.z, self->lengths.dual, interior->bounds);
}
