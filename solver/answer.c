#include "answer.h"

#include "options.h"
#include "support/numeric.h"

bool answer_create(struct answer *answer, const struct saddle_model *model)
{
    *answer = (struct answer){.model = model, .far_row = -1};
    answer->lp = lp_of_model(&answer->pool, model);
    answer->iterate = iterate_create(&answer->pool, &answer->lp);
    answer->rays = point_create(&answer->pool, &answer->lp);
    if (answer->pool.failed)
        return false;
    answer->norms = data_norms_of(&answer->lp);
    return true;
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

bool answer_is_optimal(struct answer *answer, int criterion, double tolerance)
{
    bool close = overall_error(&answer->errors, criterion) <= tolerance;
    if (!close || criterion != CRITERION_GUARDED)
        return close;
    answer->far_row = farthest_row(&answer->lp, &answer->iterate, sqrt(tolerance));
    return answer->far_row < 0 && no_column_far_off(&answer->lp, &answer->iterate, sqrt(tolerance));
}

/* Rounds as answer_evaluate does, so that it changes no verdict. On ranks it might not. */
bool answer_fails_as_before(const struct answer *answer, double tolerance)
{
    const struct saddle_model *model = answer->model;
    const struct lp *lp = &answer->lp;
    int32_t row = answer->far_row;
    if (row < 0 || answer->ranks)
        return false;
    double activity = 0;
    for (int64_t k = model->row_starts[row]; k < model->row_starts[row + 1]; k++) {
        int32_t j = model->entry_columns[k];
        activity += model->entry_values[k] *
                    clamp(answer->iterate.point.x[j], lp->column_lower[j], lp->column_upper[j]);
    }
    return row_violation(lp, row, activity) > sqrt(tolerance);
}

bool answer_is_feasible(const struct answer *answer)
{
    return answer->errors.primal <= FEASIBILITY_TOLERANCE &&
           farthest_row(&answer->lp, &answer->iterate, 100 * FEASIBILITY_TOLERANCE) < 0;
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
