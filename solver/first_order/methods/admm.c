/* ADMM on v = (x, s), split into a copy with Ax = s and a copy within the bounds.
 *
 * With K = [A, -I], the target of ADMM's multiplier is always -K'y for a y of the rows. In terms of
 * y, and with T the scales over the primal weight, an iteration is
 *
 *     y <- y - (K T K')^-1 K (2 v - previous v)
 *     v <- clamp(v - T (c - K'y))
 *
 * and the norm is ||v||^2 / T + T ||K'y||^2. The targets (v, y) are averaged. */
#include "first_order/lagrangian/normalized_gap.h"
#include "first_order/methods/averaging.h"
#include "first_order/methods/projection.h"
#include "support/numeric.h"

/* In the pairs below, `x` is for the columns and `y` for the slacks. */
struct admm {
    struct averaging base;
    struct projection *projection;
    double *slacks, *slack_sum, *anchor_slacks;
    struct point reflected;        /* 2 v - previous v */
    struct point last_reflected;   /* what the latest step started from */
    double *residual, *correction; /* the last step lowered y by primal_weight correction */
    struct point scratch;
};

static void *create(const struct epoch *epoch, struct pool *pool)
{
    const struct lp *lp = &epoch->problem->lp;
    struct admm *self = NEW_ARRAY(pool, struct admm, 1);
    if (!self)
        return NULL;
    averaging_init(&self->base, epoch, pool);
    self->slacks = NEW_ARRAY(pool, double, lp->rows);
    self->slack_sum = NEW_ARRAY(pool, double, lp->rows);
    self->anchor_slacks = NEW_ARRAY(pool, double, lp->rows);
    self->reflected = point_create(pool, lp);
    self->last_reflected = point_create(pool, lp);
    self->residual = NEW_ARRAY(pool, double, lp->rows);
    self->correction = NEW_ARRAY(pool, double, lp->rows);
    self->scratch = point_create(pool, lp);
    self->projection = projection_create(epoch, pool);
    return self->projection ? self : NULL;
}

static void rescale(void *state)
{
    projection_rescale(((struct admm *)state)->projection);
}

static void start(void *state)
{
    struct admm *self = state;
    const struct epoch *epoch = self->base.epoch;
    const struct lp *lp = &epoch->problem->lp;
    averaging_start(state);
    projection_initial_slacks(self->projection, self->anchor_slacks);
    copy_vector(self->slacks, self->anchor_slacks, lp->rows);
    fill_vector(self->slack_sum, 0, lp->rows);
    point_copy(lp, self->reflected, (struct point){epoch->anchor.x, self->slacks}, epoch->threads);
}

static void take_steps(void *state, int steps)
{
    struct admm *self = state;
    const struct epoch *epoch = self->base.epoch;
    const struct lp *lp = &epoch->problem->lp;
    const double *slack_scales = projection_slack_scales(self->projection);
    double *y = self->base.iterate.y, weight = epoch->metric.primal_weight;
    struct pass primal = primal_pass(epoch, y);
    primal.center = primal.out = self->base.iterate.x;
    primal.reflected = self->reflected.x;
    primal.sum = self->base.sum.x;
    for (int k = 0; k < steps; k++) {
        if (k == steps - 1)
            point_copy(lp, self->last_reflected, self->reflected, epoch->threads);
        multiply(epoch->problem, self->reflected.x, self->residual, epoch->threads);
        for (int32_t i = 0; i < lp->rows; i++)
            self->residual[i] -= self->reflected.y[i];
        projection_solve(self->projection, self->residual, self->correction);
        for (int32_t i = 0; i < lp->rows; i++) {
            y[i] -= weight * self->correction[i];
            double slack = clamp(self->slacks[i] - slack_scales[i] / weight * y[i],
                                 lp->row_lower[i], lp->row_upper[i]);
            self->reflected.y[i] = 2 * slack - self->slacks[i];
            self->slacks[i] = slack;
            self->slack_sum[i] += slack;
            self->base.sum.y[i] += y[i];
        }
        apply_primal(epoch, &primal);
    }
}

/* The difference of the two copies of v, which is the gradient in ADMM's multiplier, as its squared
 * dual norm. A step leaves (the reflection before it) - v + T K'(its change in y), and the sum of
 * that over an epoch telescopes. */
static double mismatch_squared(struct admm *self, enum candidate which)
{
    const struct epoch *epoch = self->base.epoch;
    const struct lp *lp = &epoch->problem->lp;
    const double *scales = epoch->metric.scales.x,
                 *slack_scales = projection_slack_scales(self->projection);
    double weight = epoch->metric.primal_weight, sum = 0;
    bool last = which == LAST_ITERATE;
    struct point v = {self->base.iterate.x, self->slacks}, moved = self->scratch;
    struct point from = last ? self->last_reflected : v, to = last ? v : self->reflected;
    for (int32_t i = 0; i < lp->rows; i++)
        moved.y[i] =
            last ? -self->correction[i] : (self->base.iterate.y[i] - epoch->anchor.y[i]) / weight;
    multiply_transposed(epoch->problem, moved.y, moved.x, epoch->threads);
    for (int32_t j = 0; j < lp->columns; j++)
        sum += square(from.x[j] - to.x[j] + scales[j] * moved.x[j]) / scales[j];
    for (int32_t i = 0; i < lp->rows; i++)
        if (slack_scales[i] > 0)
            sum += square(from.y[i] - to.y[i] - slack_scales[i] * moved.y[i]) / slack_scales[i];
    return weight * sum / (last ? 1 : square((double)epoch->steps));
}

static double gap(void *state, enum candidate which, const struct iterate *iterate,
                  struct breakpoint *scratch)
{
    struct admm *self = state;
    const struct epoch *epoch = self->base.epoch;
    const struct lp *lp = &epoch->problem->lp;
    const double *slack_scales = projection_slack_scales(self->projection);
    struct trust_region region = {.breakpoints = scratch};
    trust_region_add(&region, 1, sqrt(mismatch_squared(self, which)), INFINITY, 0);
    /* `iterate` has y's wrong signs removed, but ADMM's own gap is about y as it is. */
    const double *y = averaging_candidate(state, which).y;
    double *transposed = self->scratch.x, radius = 0;
    for (int32_t i = 0; i < lp->rows; i++) {
        self->scratch.y[i] = y[i] - epoch->anchor.y[i];
        double scale = slack_scales[i] / epoch->metric.primal_weight;
        if (scale == 0)
            continue;
        double slack =
            which == AVERAGE ? self->slack_sum[i] / (double)epoch->steps : self->slacks[i];
        slack = clamp(slack, lp->row_lower[i], lp->row_upper[i]);
        radius +=
            square(slack - self->anchor_slacks[i]) / scale + scale * square(self->scratch.y[i]);
        gap_add_variable(&region, scale, slack, y[i], lp->row_lower[i], lp->row_upper[i]);
    }
    multiply_transposed(epoch->problem, self->scratch.y, transposed, epoch->threads);
    for (int32_t j = 0; j < lp->columns; j++) {
        double scale = epoch->metric.scales.x[j] / epoch->metric.primal_weight;
        radius += square(iterate->point.x[j] - epoch->anchor.x[j]) / scale +
                  scale * square(transposed[j]);
    }
    multiply_transposed(epoch->problem, y, transposed, epoch->threads);
    for (int32_t j = 0; j < lp->columns; j++)
        gap_add_variable(&region, epoch->metric.scales.x[j] / epoch->metric.primal_weight,
                         iterate->point.x[j], lp->cost[j] - transposed[j], lp->column_lower[j],
                         lp->column_upper[j]);
    return trust_region_gain_rate(&region, 1, sqrt(radius),
                                  columns_of(&epoch->problem->lp, epoch->threads));
}

static struct state_points points(void *state)
{
    struct admm *self = state;
    return (struct state_points){{self->base.iterate,
                                  self->base.sum,
                                  self->reflected,
                                  {NULL, self->slacks},
                                  {NULL, self->slack_sum}}};
}

static int64_t work(const void *state)
{
    const struct admm *self = state;
    return self->base.epoch->problem->work + projection_work(self->projection);
}

static int64_t factor_bytes(const void *state)
{
    return projection_factor_bytes(((const struct admm *)state)->projection);
}

static void destroy(void *state)
{
    projection_destroy(((struct admm *)state)->projection);
}

const struct method admm_method = {
    .name = "admm",
    .restart_constant = 8,
    .projects = true,
    .create = create,
    .rescale = rescale,
    .start = start,
    .take_steps = take_steps,
    .candidate = averaging_candidate,
    .points = points,
    .normalized_gap = gap,
    .work = work,
    .factor_bytes = factor_bytes,
    .destroy = destroy,
};
