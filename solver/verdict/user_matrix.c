#include "verdict/user_matrix.h"

#include "support/numeric.h"

static void add_shares(struct user_matrix matrix, struct point sums)
{
    ranks_combine(matrix.ranks, sums.y, matrix.model->rows, SADDLE_SUM);
    ranks_combine(matrix.ranks, sums.x, matrix.model->columns, SADDLE_SUM);
}

enum {
    ROWS_AT_ONCE = 4096
};

/* Most multipliers are 0. */
static void add_rows(const struct sparse rows, const double *y, bool of_magnitudes,
                     double *restrict sums)
{
    for (int32_t i = 0; i < rows.lines; i++) {
        if (y[i] == 0)
            continue;
        for (int64_t k = rows.starts[i], end = rows.starts[i + 1]; k < end; k++)
            sums[rows.indices[k]] +=
                of_magnitudes ? fabs(rows.values[k] * y[i]) : -rows.values[k] * y[i];
    }
}

static double terms_of_row(const struct sparse *rows, int32_t i, const double *x)
{
    double sum = 0;
    for (int64_t k = rows->starts[i], end = rows->starts[i + 1]; k < end; k++)
        sum += fabs(rows->values[k] * x[rows->indices[k]]);
    return sum;
}

/* One thread takes the columns' sums, which must be added in order, and the others begin on the
 * rows'. */
static void multiply(struct user_matrix matrix, struct point point, bool of_magnitudes,
                     struct point sums)
{
    const struct sparse rows = model_rows(matrix.model);
#pragma omp parallel num_threads(threads_for(matrix.threads, entries_of(&rows)))
    {
#pragma omp single nowait
        add_rows(rows, point.y, of_magnitudes, sums.x);
#pragma omp for schedule(dynamic, ROWS_AT_ONCE)
        for (int32_t i = 0; i < rows.lines; i++)
            sums.y[i] =
                of_magnitudes ? terms_of_row(&rows, i, point.x) : line_product(&rows, i, point.x);
    }
    add_shares(matrix, sums);
}

void user_matrix_products(struct user_matrix matrix, const double *cost, struct iterate *iterate)
{
    if (cost && is_leader(matrix.ranks))
        parallel_copy(matrix.threads, matrix.model->columns, iterate->reduced_costs, cost);
    else
        parallel_fill(matrix.threads, matrix.model->columns, iterate->reduced_costs, 0);
    multiply(matrix, iterate->point, false,
             (struct point){iterate->reduced_costs, iterate->activities});
}

void user_matrix_terms(struct user_matrix matrix, struct point point, struct point terms)
{
    parallel_fill(matrix.threads, matrix.model->columns, terms.x, 0);
    multiply(matrix, point, true, terms);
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
