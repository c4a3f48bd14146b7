#include "integer/propagation/mip.h"

#define MOST_COST_MULTIPLE 1e9

double common_step(const double *values, int64_t count, double most_multiple)
{
    double largest = largest_magnitude(values, count), least = largest / most_multiple, step = 0;
    for (int64_t k = 0; k < count; k++) {
        /* Euclid's algorithm, for which a remainder that is too small to be the step is 0. */
        for (double other = fabs(values[k]); other > least / 2;) {
            double remainder = fabs(step - rint(step / other) * other);
            step = other;
            other = remainder;
        }
    }
    if (step == 0 || step < least)
        return 0;
    step = largest / rint(largest / step);
    for (int64_t k = 0; k < count; k++)
        if (!is_whole(values[k] / step))
            return 0;
    return step;
}

static double objective_step_of(const struct mip *problem)
{
    for (int32_t j = 0; j < problem->columns; j++)
        if (problem->cost[j] != 0 && !problem->is_integer[j])
            return 0;
    return common_step(problem->cost, problem->columns, MOST_COST_MULTIPLE);
}

static void count_locks(struct mip *problem)
{
    const struct sparse *rows = &problem->by_rows;
    for (int32_t i = 0; i < problem->rows; i++) {
        FOR_ENTRIES (rows, i, k) {
            bool is_positive = rows->values[k] > 0;
            problem->locks[is_positive][rows->indices[k]] +=
                problem->model->row_upper[i] < INFINITY;
            problem->locks[!is_positive][rows->indices[k]] +=
                problem->model->row_lower[i] > -INFINITY;
        }
    }
}

bool mip_create(struct mip *problem, const struct saddle_model *model)
{
    struct pool *pool = &problem->pool;
    *problem = (struct mip){model,
                            model->rows,
                            model->columns,
                            model_rows(model),
                            .cost = model->objective,
                            .is_integer = model->is_integer};
    problem->by_columns = sparse_transposed(pool, &problem->by_rows);
    problem->integers = NEW_ARRAY(pool, int32_t, model->columns);
    problem->locks[DOWN] = NEW_ARRAY(pool, int32_t, model->columns);
    problem->locks[UP] = NEW_ARRAY(pool, int32_t, model->columns);
    if (pool->failed)
        return false;
    for (int32_t j = 0; j < model->columns; j++)
        if (model->is_integer[j])
            problem->integers[problem->integer_count++] = j;
    count_locks(problem);
    problem->objective_step = objective_step_of(problem);
    return true;
}

void mip_free(struct mip *problem)
{
    pool_free(&problem->pool);
}
