#include "verdict/answer.h"

#include "support/numeric.h"

bool answer_create(struct answer *answer, const struct saddle_model *model)
{
    *answer = (struct answer){.matrix.model = model, .has_moved = true};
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

void answer_take(struct answer *answer, struct reduced_point from, bool ray, int threads)
{
    struct iterate *own = &answer->iterate;
    embedding_collect(from.embedding, &answer->lp, own->point, from.iterate->point, threads);
    if (extent_max(rows_of(from.embedding.lp, 1), answer->presolve != NULL) == 0)
        return;
    embedding_collect(from.embedding, &answer->lp, (struct point){own->reduced_costs, NULL},
                      (struct point){from.iterate->reduced_costs, NULL}, threads);
    if (answer->presolve)
        postsolve(answer->presolve, own->point, own->reduced_costs, ray);
    user_matrix_share_point(answer->matrix, own->point);
}

void answer_evaluate(struct answer *answer, int threads)
{
    point_project(&answer->lp, answer->iterate.point, threads);
    user_matrix_products(answer->matrix, answer->lp.cost, &answer->iterate);
    answer->errors = measure_errors(&answer->lp, &answer->iterate, answer->norms, threads);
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
