#include "verdict/answer.h"

#include "model/model.h"
#include "support/numeric.h"

bool answer_create(struct answer *answer, const struct saddle_model *model)
{
    *answer = (struct answer){.matrix.model = model, .has_moved = true};
    answer->work_of_evaluation =
        model_nonzeros(model) + 8 * ((int64_t)model->rows + model->columns);
    answer->lp = lp_of_model(&answer->pool, model);
    answer->iterate = iterate_create(&answer->pool, &answer->lp);
    answer->rays = point_create(&answer->pool, &answer->lp);
    answer->terms = point_create(&answer->pool, &answer->lp);
    answer->significance = point_create(&answer->pool, &answer->lp);
    answer->allowance = rounding_allowance(&answer->pool, model);
    answer->basis.columns =
        NEW_ARRAY(&answer->pool, uint8_t, (int64_t)model->columns + model->rows);
    if (answer->pool.failed)
        return false;
    answer->basis.rows = answer->basis.columns + model->columns;
    uncross_bounds(&answer->lp, answer->allowance, &answer->pool);
    answer->norms = data_norms_of(model, &answer->lp, answer->allowance.rows);
    return !answer->pool.failed;
}

void answer_free(struct answer *answer)
{
    pool_free(&answer->pool);
}

void answer_give(struct answer *answer, struct embedding embedding, struct point to, int threads)
{
    struct point mapped = answer->terms;
    point_copy(&answer->lp, mapped, answer->iterate.point, threads);
    bool has_duals = dot(rows_of(&answer->lp, 1), mapped.y, mapped.y) > 0;
    if (answer->presolve)
        presolve_forward(answer->presolve, mapped);
    /* Multipliers that were not given are better left at 0 than shifted by presolve. */
    if (!has_duals)
        fill_vector(mapped.y, 0, answer->lp.rows);
    user_matrix_share_point(answer->matrix, mapped);
    embedding_gather(embedding, to, mapped, threads);
    point_project(embedding.lp, to, threads);
}

static void take_statuses(uint8_t *to, int32_t length, uint8_t of_removed, const uint8_t *from,
                          const int32_t *origins, int32_t count)
{
    memset(to, of_removed, (size_t)length);
    for (int32_t k = 0; k < count; k++)
        to[origins[k]] = from[k];
}

static void take_basis(struct answer *answer, struct reduced_point from)
{
    take_statuses(answer->basis.columns, answer->lp.columns, SADDLE_FREE, from.basis.columns,
                  from.embedding.column_origins, from.embedding.lp->columns);
    take_statuses(answer->basis.rows, answer->lp.rows, SADDLE_BASIC, from.basis.rows,
                  from.embedding.row_origins, from.embedding.lp->rows);
}

void answer_take(struct answer *answer, struct reduced_point from, bool ray, int threads)
{
    struct iterate *own = &answer->iterate;
    embedding_collect(from.embedding, &answer->lp, own->point, from.iterate->point, threads);
    answer->has_basis = from.basis.columns != NULL;
    if (answer->has_basis)
        take_basis(answer, from);
    if (from.is_of_model ||
        extent_max(rows_of(from.embedding.lp, 1), answer->presolve != NULL) == 0)
        return;
    embedding_collect(from.embedding, &answer->lp, (struct point){own->reduced_costs, NULL},
                      (struct point){from.iterate->reduced_costs, NULL}, threads);
    if (answer->presolve && answer->has_basis)
        postsolve_vertex(answer->presolve, own->point, own->reduced_costs, answer->basis);
    else if (answer->presolve)
        postsolve(answer->presolve, own->point, own->reduced_costs, ray);
    user_matrix_share_point(answer->matrix, own->point);
}

/* At a vertex these are 0. Charged at a far bound, their last bits would open a gap. */
static void clear_cancelled_reduced_costs(struct answer *answer)
{
    double *reduced_costs = answer->iterate.reduced_costs;
    user_matrix_terms(answer->matrix, answer->iterate.point, answer->terms);
    for (int32_t j = 0; j < answer->lp.columns; j++)
        if (fabs(reduced_costs[j]) <= ROUNDING * answer->terms.x[j])
            reduced_costs[j] = 0;
}

/* Its column bounds lie in the scratch. */
static struct lp with_integers_fixed(struct answer *answer)
{
    struct lp lp = answer->lp;
    lp.column_lower = answer->terms.x;
    lp.column_upper = answer->significance.x;
    for (int32_t j = 0; j < lp.columns; j++) {
        bool is_fixed = answer->matrix.model->is_integer[j];
        lp.column_lower[j] = (is_fixed ? answer->iterate.point.x : answer->lp.column_lower)[j];
        lp.column_upper[j] = (is_fixed ? answer->iterate.point.x : answer->lp.column_upper)[j];
    }
    return lp;
}

void answer_take_bound(struct answer *answer)
{
    struct errors *errors = &answer->errors;
    errors->primal_objective = answer->search.has_incumbent ? errors->primal_objective : INFINITY;
    errors->dual_objective =
        smaller(answer->search.bound + answer->norms.offset, errors->primal_objective);
    errors->gap = isfinite(errors->primal_objective - errors->dual_objective)
                      ? relative_gap(errors->primal_objective, errors->dual_objective)
                      : 1;
    errors->dual = answer->search.has_prices ? errors->dual : 0;
}

void answer_evaluate(struct answer *answer, int threads)
{
    struct lp lp = answer->search.has_incumbent ? with_integers_fixed(answer) : answer->lp;
    point_project(&lp, answer->iterate.point, threads);
    user_matrix_products(answer->matrix, answer->lp.cost, &answer->iterate);
    if (answer->has_basis)
        clear_cancelled_reduced_costs(answer);
    answer->errors = measure_errors(&lp, &answer->iterate, answer->norms, threads);
    if (answer->has_integers)
        answer_take_bound(answer);
}

void answer_discard_products(struct answer *answer)
{
    discard_contents(answer->iterate.activities, (size_t)answer->lp.rows * sizeof(double));
    discard_contents(answer->iterate.reduced_costs, (size_t)answer->lp.columns * sizeof(double));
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
