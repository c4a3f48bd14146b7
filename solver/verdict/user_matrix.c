#include "verdict/user_matrix.h"

#include "support/numeric.h"

static void add_shares(struct user_matrix matrix, struct point sums)
{
    ranks_combine(matrix.ranks, sums.y, matrix.model->rows, SADDLE_SUM);
    ranks_combine(matrix.ranks, sums.x, matrix.model->columns, SADDLE_SUM);
}

void user_matrix_products(struct user_matrix matrix, const double *cost, struct iterate *iterate)
{
    const struct saddle_model *model = matrix.model;
    const double *restrict x = iterate->point.x;
    double *restrict reduced_costs = iterate->reduced_costs;
    if (cost && is_leader(matrix.ranks))
        copy_vector(reduced_costs, cost, model->columns);
    else
        fill_vector(reduced_costs, 0, model->columns);
    for (int32_t i = 0; i < model->rows; i++) {
        double activity = 0, y = iterate->point.y[i];
        for (int64_t k = model->row_starts[i], end = model->row_starts[i + 1]; k < end; k++) {
            activity += model->entry_values[k] * x[model->entry_columns[k]];
            reduced_costs[model->entry_columns[k]] -= model->entry_values[k] * y;
        }
        iterate->activities[i] = activity;
    }
    add_shares(matrix, (struct point){reduced_costs, iterate->activities});
}

void user_matrix_terms(struct user_matrix matrix, struct point point, struct point terms)
{
    const struct saddle_model *model = matrix.model;
    fill_vector(terms.x, 0, model->columns);
    for (int32_t i = 0; i < model->rows; i++) {
        double sum = 0;
        for (int64_t k = model->row_starts[i]; k < model->row_starts[i + 1]; k++) {
            sum += fabs(model->entry_values[k] * point.x[model->entry_columns[k]]);
            terms.x[model->entry_columns[k]] += fabs(model->entry_values[k] * point.y[i]);
        }
        terms.y[i] = sum;
    }
    add_shares(matrix, terms);
}

void user_matrix_greatest(struct user_matrix matrix, double *values, int32_t count)
{
    ranks_combine(matrix.ranks, values, count, SADDLE_MAX);
}

void user_matrix_share_point(struct user_matrix matrix, struct point point)
{
    BROADCAST_ARRAY(matrix.ranks, point.x, matrix.model->columns);
    BROADCAST_ARRAY(matrix.ranks, point.y, matrix.model->rows);
}
