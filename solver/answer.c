#include "answer.h"

#include "options.h"
#include "support/numeric.h"
#include "verdict/guard.h"

bool answer_create(struct answer *answer, const struct saddle_model *model)
{
    *answer = (struct answer){.model = model, .has_moved = true};
    answer->lp = lp_of_model(&answer->pool, model);
    answer->iterate = iterate_create(&answer->pool, &answer->lp);
    answer->rays = point_create(&answer->pool, &answer->lp);
    answer->terms = point_create(&answer->pool, &answer->lp);
    answer->significance = point_create(&answer->pool, &answer->lp);
    answer->allowance = rounding_allowance(&answer->pool, model);
    if (answer->pool.failed)
        return false;
    uncross_bounds(&answer->lp, answer->allowance, &answer->pool);
    answer->norms = data_norms_of(model, &answer->lp, answer->allowance.rows);
    return !answer->pool.failed;
}

void answer_free(struct answer *answer)
{
    pool_free(&answer->pool);
}

void answer_take(struct answer *answer, const struct problem *problem,
                 const struct presolve *presolve, const struct iterate *iterate, bool ray,
                 int threads)
{
    struct iterate *own = &answer->iterate;
    problem_collect(problem, &answer->lp, own->point, iterate->point, threads);
    if (ranks_max(answer->ranks, presolve != NULL) == 0)
        return;
    problem_collect(problem, &answer->lp, (struct point){own->reduced_costs, NULL},
                    (struct point){iterate->reduced_costs, NULL}, threads);
    if (presolve)
        postsolve(presolve, own->point, own->reduced_costs, ray);
    point_broadcast(answer->ranks, &answer->lp, own->point);
}

void answer_evaluate(struct answer *answer, int threads)
{
    struct iterate *iterate = &answer->iterate;
    point_project(&answer->lp, iterate->point, threads);
    model_products(answer->model, is_leader(answer->ranks) ? answer->lp.cost : NULL, iterate);
    ranks_combine(answer->ranks, iterate->activities, answer->lp.rows, SADDLE_SUM);
    ranks_combine(answer->ranks, iterate->reduced_costs, answer->lp.columns, SADDLE_SUM);
    answer->errors = measure_errors(&answer->lp, iterate, answer->norms, threads);
}

bool answer_is_optimal(struct answer *answer, int criterion, double tolerance, int threads)
{
    return criterion == CRITERION_GUARDED
               ? passes_guard(answer, tolerance, threads)
               : overall_error(&answer->errors, criterion, tolerance) <= tolerance;
}

bool answer_is_feasible(struct answer *answer)
{
    bool is_close = answer->errors.primal <= FEASIBILITY_TOLERANCE;
    return rows_hold(answer, is_close ? 100 * FEASIBILITY_TOLERANCE : ROUNDING);
}

static int32_t first_crossed(const double *lower, const double *upper, int32_t count)
{
    for (int32_t k = 0; k < count; k++)
        if (lower[k] > upper[k])
            return k;
    return -1;
}

bool find_crossed_bounds(const struct lp *lp, int32_t *row, int32_t *column)
{
    *column = first_crossed(lp->column_lower, lp->column_upper, lp->columns);
    *row = *column < 0 ? first_crossed(lp->row_lower, lp->row_upper, lp->rows) : -1;
    return *row >= 0 || *column >= 0;
}
