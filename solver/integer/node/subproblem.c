#include "integer/node/subproblem.h"

#include "integer/propagation/witness.h"

static void lp_point_create(struct lp_point *point, struct pool *pool, const struct mip *problem)
{
    point->x = NEW_ARRAY(pool, double, problem->columns);
    point->fractional = NEW_ARRAY(pool, int32_t, problem->integer_count + 1);
}

bool subproblem_create(struct subproblem *self, const struct reduction *reduction,
                       const struct mip *shared)
{
    const struct mip *problem = &self->problem;
    int64_t *work = &self->counts.work;
    *self = (struct subproblem){*shared, &reduction->survey, .witness = reduction->witness};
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

const double *improving_witness(const struct subproblem *self)
{
    if (!CHECKS_WITNESS || !self->witness)
        return NULL;
    double objective = objective_of(&self->problem, self->witness);
    return is_about_at_most(self->incumbent.cutoff, objective, fabs(objective)) ? NULL
                                                                                : self->witness;
}

static bool spares_witness(const struct subproblem *self)
{
    const struct nogoods *nogoods = &self->domain.nogoods;
    int32_t last = (int32_t)nogoods->count - 1;
    for (int32_t k = 0; k < nogoods->list[last].length; k++)
        if (!satisfies_change(self->witness, members_of(nogoods, last)[k]))
            return true;
    return false;
}

void subproblem_learn(struct subproblem *self)
{
    const struct relaxation *lp = &self->relaxation;
    bool has_learnt = self->domain.is_empty
                          ? learn_from_propagation(&self->domain)
                          : is_pruned(lp->outcome) && lp->request.accuracy != CAREFUL &&
                                learn_from_refutation(
                                    &self->domain, relaxation_refutation(lp, self->spare_columns));
    REQUIRE_OF_WITNESS(improving_witness(self), !has_learnt || spares_witness(self), "a nogood");
}

void subproblem_mark(struct subproblem *self)
{
    self->marked_trail = self->domain.trail_length;
    self->failed |= !bookmark_set(&self->relaxation.bookmark, self->relaxation.basis);
}

void subproblem_return(struct subproblem *self)
{
    if (self->relaxation.outcome == LP_RUNNING)
        self->relaxation.outcome = LP_UNSOLVED;
    domain_undo(&self->domain, self->marked_trail);
    bookmark_return(&self->relaxation.bookmark, self->relaxation.basis);
    self->counts.work += 3 * (int64_t)self->relaxation.basis->form.variables;
}
