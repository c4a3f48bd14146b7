#include "problem.h"

#include "support/numeric.h"

void problem_free(struct problem *problem)
{
    pool_free(&problem->pool);
    *problem = (struct problem){0};
}

static void gather(double *to, const double *source, const int32_t *origins, int32_t count,
                   int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        to[k] = origins[k] < 0 ? 0 : source[origins[k]];
}

static void scatter(double *source, const double *from, const int32_t *origins, int32_t count,
                    int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t k = 0; k < count; k++)
        if (origins[k] >= 0)
            source[origins[k]] = from[k];
}

void problem_gather(const struct problem *problem, struct point to, struct point source,
                    int threads)
{
    if (to.x)
        gather(to.x, source.x, problem->column_origins, problem->lp.columns, threads);
    if (to.y)
        gather(to.y, source.y, problem->row_origins, problem->lp.rows, threads);
}

void problem_scatter(const struct problem *problem, struct point source, struct point from,
                     int threads)
{
    if (source.x)
        scatter(source.x, from.x, problem->column_origins, problem->lp.columns, threads);
    if (source.y)
        scatter(source.y, from.y, problem->row_origins, problem->lp.rows, threads);
}

static void collect(double *source, int32_t source_count, const double *from,
                    const int32_t *origins, struct extent extent)
{
    int64_t first = first_counted(extent);
    parallel_fill(extent.threads, source_count, source, 0);
    scatter(source, from + first, origins + first, (int32_t)(extent.length - first),
            extent.threads);
    ranks_combine(extent.ranks, source, source_count, SADDLE_SUM);
}

void problem_collect(const struct problem *problem, const struct lp *source_lp, struct point source,
                     struct point from, int threads)
{
    if (source.x)
        collect(source.x, source_lp->columns, from.x, problem->column_origins,
                columns_of(&problem->lp, threads));
    if (source.y)
        collect(source.y, source_lp->rows, from.y, problem->row_origins,
                rows_of(&problem->lp, threads));
}

static void run_kernel(const struct problem *problem, const struct sliced *matrix,
                       const struct border *border, kernel *function, const struct pass *pass,
                       int threads)
{
    /* An entry costs about a third of what an element of a vector loop does, and a pass is half
     * the work. */
    threads = threads_for(threads, problem->own_work / 6);
    kernel_run(function, matrix, (struct slices){border->selector.slices, matrix->slices}, pass,
               threads);
    if (border->shared.count > 0)
        border_run(border, problem->lp.ranks, problem->kernels, function, matrix, pass, threads);
}

void run_by_rows(const struct problem *problem, kernel *function, const struct pass *pass,
                 int threads)
{
    run_kernel(problem, &problem->by_rows, &problem->row_border, function, pass, threads);
}

void run_by_columns(const struct problem *problem, kernel *function, const struct pass *pass,
                    int threads)
{
    run_kernel(problem, &problem->by_columns, &problem->column_border, function, pass, threads);
}

void multiply(const struct problem *problem, const double *x, double *out, int threads)
{
    run_by_rows(problem, problem->kernels->product, &(struct pass){.in = x, .out = out}, threads);
}

void multiply_transposed(const struct problem *problem, const double *y, double *out, int threads)
{
    run_by_columns(problem, problem->kernels->product, &(struct pass){.in = y, .out = out},
                   threads);
}

void problem_products(const struct problem *problem, struct iterate *iterate, int threads)
{
    struct pass pass = {
        .in = iterate->point.y, .cost = problem->lp.cost, .out = iterate->reduced_costs};
    run_by_columns(problem, problem->kernels->product, &pass, threads);
    multiply(problem, iterate->point.x, iterate->activities, threads);
}
