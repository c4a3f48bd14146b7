#include "barrier/step.h"

/* Among millions of bounds, a few always cut the predictor short. That is no reason to aim at more
 * than this share of mu. */
#define HIGHEST_TARGET 0.3
/* A corrector aims at a step that is so much longer, and at products within the second factor of
 * the target. It is kept if it gains the third share of that. */
#define AMBITION 0.2
#define CENTRAL_RANGE 4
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
    *self = (struct step){interior, direction_create(pool, interior->form),
                          .most_correctors = most_correctors};
    self->trial = direction_create(pool, interior->form);
}

void step_begin(struct step *self)
{
    self->directions = self->solves = 0;
}

static void aim_at_zero(const void *context, int side, struct range variables, double *aims)
{
    (void)context, (void)side;
    fill_vector(aims + variables.begin, 0, variables.end - variables.begin);
}

static void predict(struct step *self, struct newton *newton)
{
    const struct interior *interior = self->interior;
    self->reach = newton_solve(newton, aim_at_zero, NULL, &self->direction);
    double mu = mu_after(interior, &self->reach, longest_lengths(&self->reach));
    double decay = interior->mu > 0 ? smaller(mu / interior->mu, 1) : 0;
    self->target = interior->mu * smaller(decay * decay * decay, HIGHEST_TARGET);
}

static void aim_at_target(const void *context, int side, struct range variables, double *aims)
{
    const struct step *self = context;
    const double *w = self->interior->w[side], *z = self->interior->z[side];
    const double *dv = self->direction.v, sign = self->interior->form->sides[side].sign;
    double target = self->target;
#pragma omp simd
    for (int64_t j = variables.begin; j < variables.end; j++)
        aims[j] = target - sign * dv[j] * move_of_multiplier(w[j], z[j], sign * dv[j], 0);
}

static void adopt_trial(struct step *self, struct reach reach)
{
    struct direction former = self->direction;
    self->direction = self->trial;
    self->trial = former;
    self->reach = reach;
}

static void correct(struct step *self, struct newton *newton)
{
    struct reach reach = newton_solve(newton, aim_at_target, self, &self->trial);
    self->accuracy = newton_refine(newton, &self->trial, &reach);
    self->solves += self->accuracy.refinements;
    adopt_trial(self, reach);
}

struct centring {
    const struct step *step;
    struct lengths lengths;
    double low, high;
};

static void aim_at_centre(const void *context, int side, struct range variables, double *aims)
{
    const struct centring centring = *(const struct centring *)context;
    const struct interior *interior = centring.step->interior;
    const double *w = interior->w[side], *z = interior->z[side];
    const double *dv = centring.step->direction.v, *earlier = centring.step->direction.aims[side];
    double sign = interior->form->sides[side].sign;
#pragma omp simd
    for (int64_t j = variables.begin; j < variables.end; j++) {
        double dw = sign * dv[j], dz = move_of_multiplier(w[j], z[j], dw, earlier[j]);
        double product =
            (w[j] + centring.lengths.primal * dw) * (z[j] + centring.lengths.dual * dz);
        aims[j] = earlier[j] +
                  larger(clamp(product, centring.low, centring.high) - product, -centring.high);
    }
}

/* Returns whether it has gained enough to try another. */
static bool centre(struct step *self, struct newton *newton)
{
    struct lengths before = longest_lengths(&self->reach);
    double target =
        larger(self->target, LEAST_TARGET * mu_after(self->interior, &self->reach, before));
    struct centring centring = {
        self,
        {smaller(1, 1.5 * before.primal + AMBITION), smaller(1, 1.5 * before.dual + AMBITION)},
        target / CENTRAL_RANGE,
        target * CENTRAL_RANGE};
    struct reach reach = newton_solve(newton, aim_at_centre, &centring, &self->trial);
    if (self->accuracy.refinements > 0)
        self->solves += newton_refine(newton, &self->trial, &reach).refinements;
    struct lengths lengths = longest_lengths(&reach);
    if (!(lengths.primal * lengths.dual > before.primal * before.dual))
        return false;
    adopt_trial(self, reach);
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
    struct lengths lengths = longest_lengths(&self->reach);
    return ++self->directions >= 2 &&
           (!gains || self->accuracy.refinements > MOST_REFINEMENTS_FOR_CORRECTORS ||
            self->directions == 2 + self->most_correctors ||
            smaller(lengths.primal, lengths.dual) >= LONG_ENOUGH);
}

/* The blocker's product, if the other of its two factors alone takes the longest step. */
static double product_beside(const struct step *self, struct blocker blocker,
                             struct lengths lengths)
{
    const struct interior *interior = self->interior;
    int32_t s = blocker.side, j = blocker.variable;
    double w = interior->w[s][j], z = interior->z[s][j];
    double dw = interior->form->sides[s].sign * self->direction.v[j];
    return (w + lengths.primal * dw) *
           (z + lengths.dual * move_of_multiplier(w, z, dw, self->direction.aims[s][j]));
}

static double shortened(const struct step *self, struct blocker blocker, struct lengths of_other,
                        double mu)
{
    if (blocker.rate <= LEAST_SHARE)
        return 1;
    double product = product_beside(self, blocker, of_other);
    double share = product > 0 ? 1 - BLOCKING_PRODUCT * mu / product : 0;
    return smaller(1, clamp(share, LEAST_SHARE, MOST_SHARE) / blocker.rate);
}

void step_take(struct step *self, struct interior *interior)
{
    struct lengths full = longest_lengths(&self->reach);
    double mu = mu_after(interior, &self->reach, full);
    struct lengths lengths = {
        shortened(self, self->reach.primal, (struct lengths){0, full.dual}, mu),
        shortened(self, self->reach.dual, (struct lengths){full.primal, 0}, mu)};
    interior_move(interior, &self->direction, lengths);
}
