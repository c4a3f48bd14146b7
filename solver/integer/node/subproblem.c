#include "integer/node/subproblem.h"

static void lp_point_create(struct lp_point *point, struct pool *pool, const struct mip *problem)
{
    point->x = NEW_ARRAY(pool, double, problem->columns);
    point->fractional = NEW_ARRAY(pool, int32_t, problem->integer_count + 1);
}

bool subproblem_create(struct subproblem *self, struct reduction *reduction)
{
    struct mip *problem = &self->problem;
    int64_t *work = &self->counts.work;
    *self = (struct subproblem){.witness = reduction->witness};
    if (!mip_create(problem, reduction->model))
        return false;
    incumbent_create(&self->incumbent, &self->pool, reduction, problem, work);
    pseudocosts_create(&self->pseudocosts, &self->pool, problem->columns);
    lp_point_create(&self->point, &self->pool, problem);
    lp_point_create(&self->trial, &self->pool, problem);
    self->spare_columns = NEW_ARRAY(&self->pool, double, problem->columns);
    return !self->pool.failed && domain_create(&self->domain, problem, work) &&
           relaxation_create(&self->relaxation, problem, work, &self->counts.iterations);
}

void subproblem_free(struct subproblem *self)
{
    relaxation_free(&self->relaxation);
    domain_free(&self->domain);
    mip_free(&self->problem);
    pool_free(&self->pool);
}

void subproblem_solve(struct subproblem *self, enum accuracy accuracy, int64_t most_iterations)
{
    relaxation_begin(&self->relaxation, &self->domain,
                     (struct lp_request){accuracy, self->incumbent.cutoff, most_iterations});
}

void subproblem_read(struct subproblem *self, struct lp_point *point)
{
    const struct mip *problem = &self->problem;
    point->objective = self->relaxation.objective;
    point->fractional_count = 0;
    for (int32_t j = 0; j < problem->columns; j++)
        point->x[j] = relaxation_value(&self->relaxation, j);
    for (int32_t k = 0; k < problem->integer_count; k++) {
        int32_t j = problem->integers[k];
        point->x[j] = clamp(point->x[j], self->domain.lower[j], self->domain.upper[j]);
        point->fractional[point->fractional_count] = j;
        point->fractional_count += is_fractional(point->x[j]);
    }
    self->counts.work += problem->columns + 3 * (int64_t)problem->integer_count;
}

void subproblem_round(struct subproblem *self, const struct lp_point *point)
{
    const struct mip *problem = &self->problem;
    for (int32_t k = 0; k < point->fractional_count; k++)
        if (problem->locks[DOWN][point->fractional[k]] > 0 &&
            problem->locks[UP][point->fractional[k]] > 0)
            return;
    double *x = self->spare_columns;
    copy_vector(x, point->x, problem->columns);
    for (int32_t k = 0; k < point->fractional_count; k++) {
        int32_t j = point->fractional[k];
        x[j] = problem->locks[DOWN][j] == 0 ? floor(x[j]) : ceil(x[j]);
    }
    incumbent_offer(&self->incumbent, x);
}

void subproblem_mark(struct subproblem *self)
{
    self->marked_trail = self->domain.trail_length;
    self->failed |= !bookmark_set(&self->relaxation.bookmark, self->relaxation.basis);
}

void subproblem_return(struct subproblem *self)
{
    domain_undo(&self->domain, self->marked_trail);
    bookmark_return(&self->relaxation.bookmark, self->relaxation.basis);
    self->counts.work += 3 * (int64_t)self->relaxation.basis->form.variables;
}
