#include "first_order/methods/averaging.h"

#include "support/numeric.h"

void averaging_init(struct averaging *self, const struct epoch *epoch, struct pool *pool)
{
    self->epoch = epoch;
    self->iterate = point_create(pool, &epoch->problem->lp);
    self->sum = point_create(pool, &epoch->problem->lp);
    self->spare = point_create(pool, &epoch->problem->lp);
}

void *averaging_create(const struct epoch *epoch, struct pool *pool)
{
    struct averaging *self = NEW_ARRAY(pool, struct averaging, 1);
    if (self)
        averaging_init(self, epoch, pool);
    return pool->failed ? NULL : self;
}

void averaging_start(void *state)
{
    struct averaging *self = state;
    const struct lp *lp = &self->epoch->problem->lp;
    point_copy(lp, self->iterate, self->epoch->anchor, self->epoch->threads);
    fill_vector(self->sum.x, 0, lp->columns);
    fill_vector(self->sum.y, 0, lp->rows);
}

struct point averaging_candidate(void *state, enum candidate which)
{
    struct averaging *self = state;
    const struct lp *lp = &self->epoch->problem->lp;
    if (which == LAST_ITERATE)
        return self->iterate;
    double count = (double)self->epoch->steps;
    for (int32_t j = 0; j < lp->columns; j++)
        self->spare.x[j] = clamp(self->sum.x[j] / count, lp->column_lower[j], lp->column_upper[j]);
    for (int32_t i = 0; i < lp->rows; i++)
        self->spare.y[i] = self->sum.y[i] / count;
    return self->spare;
}

struct state_points averaging_points(void *state)
{
    struct averaging *self = state;
    return (struct state_points){{self->iterate, self->sum}};
}
