#include "integer/presolve/survey.h"

#include <stdlib.h>

enum {
    WORK_PER_PIECE = 5000000,
    BOUNDS_PER_ENTRY = 2 /* of the matrix, at the most */
};

bool survey_begin(struct survey *self, const struct saddle_model *model, int64_t most_work)
{
    survey_free(self);
    return (self->prober = prober_create(model, most_work)) != NULL;
}

void survey_free(struct survey *self)
{
    prober_free(self->prober);
    free(self->bounds);
    *self = (struct survey){0};
}

static bool add_line(struct survey *self, int32_t z, int32_t j, enum direction side,
                     const double at[2])
{
    double factor = at[UP] - at[DOWN];
    if (!isfinite(factor) || fabs(factor) <= INTEGRALITY_TOLERANCE * (1 + fabs(at[DOWN])))
        return true;
    if (!RESERVE(self->bounds, self->capacity, self->count + 1))
        return false;
    self->bounds[self->count++] = (struct surveyed_bound){
        j, side, {z, factor, at[DOWN] - factor * self->prober->domain.global_lower[z]}};
    return true;
}

static bool survey_binary(struct survey *self, int32_t z)
{
    struct prober *prober = self->prober;
    bool ok = true;
    for (enum direction value = DOWN; value <= UP; value++) {
        bool is_possible = prober_suppose(prober, z, value);
        domain_undo(&prober->domain, 0);
        if (!is_possible)
            return true;
    }
    for (const struct consequence *c = prober->consequences;
         c < prober->consequences + prober->count; c++)
        ok = ok && (prober->problem.is_integer[c->column] ||
                    (add_line(self, z, c->column, DOWN, c->lower) &&
                     add_line(self, z, c->column, UP, c->upper)));
    return ok;
}

bool survey_advance(struct survey *self, int64_t *work)
{
    struct prober *prober = self->prober;
    const struct mip *problem = &prober->problem;
    int64_t before = prober->work;
    bool ok = true;
    if (problem->integer_count == problem->columns ||
        self->count > BOUNDS_PER_ENTRY * entries_of(&problem->by_rows))
        prober->gives_up_at = 0;
    for (int32_t z; ok && (z = prober_next(prober, before + WORK_PER_PIECE)) >= 0;)
        ok = survey_binary(self, z);
    *work += prober->work - before;
    ok = ok && !prober->domain.failed;
    if (!prober_goes_on(prober)) {
        prober_free(prober);
        self->prober = NULL;
    }
    return ok;
}
