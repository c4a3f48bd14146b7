#include "integer/node/incumbent.h"

#include "model/model.h"
#include "verdict/incumbent.h"

void incumbent_create(struct incumbent *self, struct pool *pool, const struct reduction *reduction,
                      const struct mip *problem, int64_t *work)
{
    *self = (struct incumbent){passage_create(pool, reduction), problem, INFINITY, INFINITY,
                               .work = work};
    self->x = NEW_ARRAY(pool, double, reduction->given->columns);
    self->guide = NEW_ARRAY(pool, double, problem->columns);
}

/* The step below the incumbent's is measured from the offset, since a point that was given need not
 * lie on one. */
static double cutoff_for(const struct mip *problem, struct objective_value objective)
{
    double step = problem->objective_step, offset = problem->model->offset;
    double cutoff = objective.value - objective.rounding;
    if (step == 0)
        return cutoff;
    double below = offset + step * floor((cutoff - offset) / step);
    return smaller(cutoff, below + DOUBTFUL_SHARE * step + objective.rounding);
}

void incumbent_lower_cutoff(struct incumbent *self, double cutoff)
{
    if (cutoff < self->cutoff)
        self->cutoff = cutoff_for(self->problem, (struct objective_value){cutoff, 0});
}

void incumbent_take(struct incumbent *self, const double *given)
{
    const struct saddle_model *model = self->passage.reduction->given;
    struct objective_value objective = objective_at(model, given);
    memmove(self->x, given, (size_t)model->columns * sizeof *given);
    copy_vector(self->guide, passage_forward(self->passage, self->x), self->problem->columns);
    self->objective = objective.value;
    self->cutoff = smaller(self->cutoff, cutoff_for(self->problem, objective));
}

enum offer incumbent_offer(struct incumbent *self, const double *x)
{
    const struct mip *problem = self->problem;
    const struct saddle_model *model = self->passage.reduction->given;
    double objective = problem->model->offset;
    for (int32_t j = 0; j < problem->columns; j++)
        objective += problem->cost[j] * (problem->is_integer[j] ? nearest_whole(x[j]) : x[j]);
    *self->work += problem->columns;
    if (!(objective < self->cutoff))
        return OFFER_NO_BETTER;
    double *given = passage_back(self->passage, x);
    *self->work += 4 * model_nonzeros(model) + 20 * ((int64_t)model->rows + model->columns);
    if (!round_and_check(model, given))
        return OFFER_INFEASIBLE;
    if (!(objective_at(model, given).value < self->objective))
        return OFFER_NO_BETTER;
    incumbent_take(self, given);
    self->finds++;
    return OFFER_TAKEN;
}
