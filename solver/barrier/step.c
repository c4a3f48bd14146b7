#include "barrier/step.h"

/* Among millions of bounds, a few always cut the predictor short. That is no reason to aim at more
 * than this share of mu. */
#define HIGHEST_TARGET 0.1
/* A corrector aims at the first share of what a step lacks to be whole, and none follows one that
 * has reached the second share of its aim. */
#define AMBITION 0.5
#define LONG_ENOUGH 0.8
/* Gondzio's aims at products within the first factor of a target, which is at least the second
 * share of the mean product that the step would leave. */
#define CENTRAL_RANGE 4
#define LEAST_TARGET 0.3
/* The blockers keep at least this share of mu. */
#define LEAST_DECAY 1e-4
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
    self->predictor.aims[0] = self->predictor.aims[1] =
        NEW_ARRAY(pool, double, interior->form->lp.columns);
}

void step_begin(struct step *self)
{
    self->directions = self->solves = 0;
}

static void predict(struct step *self, struct newton *newton)
{
    const struct interior *interior = self->interior;
    self->predictor.v = self->direction.v;
    self->predictor.fastest = self->direction.fastest;
    self->last = &self->predictor;
    self->latest = self->reach = newton_solve(newton, NULL, NULL, &self->predictor);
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

struct centring {
    const struct interior *interior;
    const struct direction *earlier;
    struct lengths lengths;
    double low, high;
};

static void aim_at_centre(const void *context, int side, struct range variables, double *aims)
{
    const struct centring centring = *(const struct centring *)context;
    const double *w = centring.interior->w[side], *z = centring.interior->z[side];
    const double *dv = centring.earlier->v, *earlier = centring.earlier->aims[side];
    double sign = centring.interior->form->sides[side].sign;
#pragma omp simd
    for (int64_t j = variables.begin; j < variables.end; j++) {
        double dw = sign * dv[j], dz = move_of_multiplier(w[j], z[j], dw, earlier[j]);
        double product =
            (w[j] + centring.lengths.primal * dw) * (z[j] + centring.lengths.dual * dz);
        aims[j] = earlier[j] +
                  larger(clamp(product, centring.low, centring.high) - product, -centring.high);
    }
}

static int directions_left(const struct step *self)
{
    return 2 + self->most_correctors - self->directions;
}

static struct lengths stretched(struct lengths lengths, double share_of_rest)
{
    return (struct lengths){lengths.primal + share_of_rest * (1 - lengths.primal),
                            lengths.dual + share_of_rest * (1 - lengths.dual)};
}

/* Enlists a fair share of the blockers. The lengths aimed at lie beyond what the others allow, if
 * a later corrector can deal with those. */
static void plan(struct step *self, struct blockers *blockers)
{
    const struct interior *interior = self->interior;
    int left = directions_left(self);
    struct lengths allowed =
        blockers_enlist(blockers, self->last, (blockers->capacity - blockers->count) / left);
    blockers->lengths = stretched(allowed, left > 1 ? AMBITION : 0);
    blockers->target = larger(mu_after(interior, &self->latest, blockers->lengths),
                              larger(self->target, LEAST_DECAY * interior->mu));
}

static void adopt_trial(struct step *self)
{
    struct direction former = self->direction;
    self->direction = self->trial;
    self->trial = former;
    self->reach = self->latest;
    self->last = &self->direction;
}

static void correct(struct step *self, struct newton *newton)
{
    plan(self, &newton->blockers);
    self->latest = newton_solve(newton, aim_at_target, self, &self->trial);
    self->accuracy = newton_refine(newton, &self->trial, &self->latest);
    self->solves += self->accuracy.refinements;
    adopt_trial(self);
}

/* Even a trial that is worse is the better start for the next, which enlists its blockers. */
static void centre(struct step *self, struct newton *newton)
{
    struct blockers *blockers = &newton->blockers;
    plan(self, blockers);
    double target = larger(self->target, LEAST_TARGET * blockers->target);
    struct centring centring = {self->interior, self->last, stretched(blockers->lengths, AMBITION),
                                target / CENTRAL_RANGE, target * CENTRAL_RANGE};
    self->latest = newton_solve(newton, aim_at_centre, &centring, &self->trial);
    if (self->accuracy.refinements > 0)
        self->solves += newton_refine(newton, &self->trial, &self->latest).refinements;
    struct lengths now = longest_lengths(&self->latest), before = longest_lengths(&self->reach);
    self->last = &self->trial;
    if (now.primal * now.dual > before.primal * before.dual)
        adopt_trial(self);
}

static bool is_long_enough(struct lengths lengths, struct lengths aimed)
{
    return lengths.primal >= LONG_ENOUGH * aimed.primal && lengths.dual >= LONG_ENOUGH * aimed.dual;
}

bool step_advance(struct step *self, struct newton *newton)
{
    if (self->directions == 0)
        predict(self, newton);
    else if (self->directions == 1)
        correct(self, newton);
    else
        centre(self, newton);
    self->solves++;
    return ++self->directions >= 2 &&
           (directions_left(self) == 0 ||
            self->accuracy.refinements > MOST_REFINEMENTS_FOR_CORRECTORS ||
            is_long_enough(longest_lengths(&self->reach), newton->blockers.lengths));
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
