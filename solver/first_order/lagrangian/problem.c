#include "first_order/lagrangian/problem.h"

void problem_free(struct problem *problem)
{
    pool_free(&problem->pool);
    *problem = (struct problem){0};
}

static void apply_kernel(const struct problem *problem, const struct sliced *matrix,
                         const struct border *border, kernel *function, const struct pass *pass,
                         int threads)
{
    /* A pass is half the work. */
    threads = threads_for(threads, problem->own_work / 2);
    kernel_apply(function, matrix, (struct slices){border->selector.slices, matrix->slices}, pass,
                 threads);
    if (border->shared.count > 0)
        border_apply(border, &problem->lp, problem->kernels, function, matrix, pass, threads);
}

void apply_by_rows(const struct problem *problem, kernel *function, const struct pass *pass,
                   int threads)
{
    apply_kernel(problem, &problem->by_rows, &problem->row_border, function, pass, threads);
}

void apply_by_columns(const struct problem *problem, kernel *function, const struct pass *pass,
                      int threads)
{
    apply_kernel(problem, &problem->by_columns, &problem->column_border, function, pass, threads);
}

void multiply(const struct problem *problem, const double *x, double *out, int threads)
{
    apply_by_rows(problem, problem->kernels->product, &(struct pass){.in = x, .out = out}, threads);
}

void multiply_transposed(const struct problem *problem, const double *y, double *out, int threads)
{
    apply_by_columns(problem, problem->kernels->product, &(struct pass){.in = y, .out = out},
                     threads);
}

void problem_products(const struct problem *problem, struct iterate *iterate, int threads)
{
    struct pass pass = {
        .in = iterate->point.y, .cost = problem->lp.cost, .out = iterate->reduced_costs};
    apply_by_columns(problem, problem->kernels->product, &pass, threads);
    multiply(problem, iterate->point.x, iterate->activities, threads);
}
