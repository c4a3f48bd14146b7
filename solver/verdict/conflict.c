#include "verdict/conflict.h"

#include "verdict/ray.h"

/* Whether a reduced cost is too small beside its terms to call for a bound. */
static bool has_cancelled(double sum, double terms)
{
    return fabs(sum) <= 1e-11 * terms;
}

struct saddle_conflict conflict_of_ray(struct pool *pool, const struct saddle_model *model,
                                       const double *y)
{
    struct saddle_conflict conflict = {.rows = NEW_ARRAY(pool, struct saddle_bound, model->rows)};
    conflict.columns = NEW_ARRAY(pool, struct saddle_bound, model->columns);
    double *sums = NEW_ARRAY(pool, double, model->columns);
    double *terms = NEW_ARRAY(pool, double, model->columns);
    if (pool->failed)
        return conflict;
    for (int32_t i = 0; i < model->rows; i++) {
        if (y[i] == 0)
            continue;
        conflict.rows[conflict.row_count++] = (struct saddle_bound){i, y[i] < 0};
        for (int64_t at = model->row_starts[i]; at < model->row_starts[i + 1]; at++) {
            sums[model->entry_columns[at]] -= y[i] * model->entry_values[at];
            terms[model->entry_columns[at]] += fabs(y[i] * model->entry_values[at]);
        }
    }
    for (int32_t j = 0; j < model->columns; j++)
        if (!has_cancelled(sums[j], terms[j]) &&
            unpriced(sums[j], model->column_lower[j], model->column_upper[j]) == 0)
            conflict.columns[conflict.column_count++] = (struct saddle_bound){j, sums[j] < 0};
    return conflict;
}

struct saddle_conflict conflict_of_answer(struct pool *pool, const struct answer *answer)
{
    struct saddle_conflict conflict = {0};
    int32_t row, column;
    if (answer->status != SADDLE_PRIMAL_INFEASIBLE)
        return conflict;
    if (find_crossed_bounds(&answer->lp, &row, &column)) {
        struct saddle_bound *both = NEW_ARRAY(pool, struct saddle_bound, 2);
        for (int k = 0; both && k < 2; k++)
            both[k] = (struct saddle_bound){row < 0 ? column : row, k};
        return (struct saddle_conflict){row < 0 ? 0 : 2, row < 0 ? 2 : 0, both, both, true};
    }
    if (answer->conflict != NO_CONFLICT && answer->has_ray)
        conflict = conflict_of_ray(pool, answer->matrix.model, answer->rays.y);
    conflict.minimal = answer->conflict == CONFLICT_MINIMAL;
    return conflict;
}
