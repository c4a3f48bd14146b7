#include "first_order/active_bounds.h"

struct subject {
    const struct problem *problem;
    struct point point;
};

/* A number below 2^22 for each line, so that sums of them are exact. */
static int64_t signature(int32_t origin)
{
    uint32_t mixed = (uint32_t)(origin + 1) * 0x9e3779b1U;
    return (mixed ^ mixed >> 15) * 0x85ebca6bU >> 10;
}

static void sum_columns(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp *lp = &subject->problem->lp;
    const double *x = subject->point.x;
    int64_t sum = 0;
    for (int64_t j = begin; j < end; j++)
        sum += signature(subject->problem->column_origins[j]) *
               ((x[j] == lp->column_lower[j]) - (x[j] == lp->column_upper[j]));
    sums[0] = (double)sum;
}

static void sum_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct subject *subject = context;
    const struct lp *lp = &subject->problem->lp;
    int64_t sum = 0;
    for (int64_t i = begin; i < end; i++)
        sum += signature(subject->problem->row_origins[i]) *
               ((subject->point.y[i] == 0) & (lp->row_lower[i] != lp->row_upper[i]));
    sums[0] = (double)sum;
}

uint64_t hash_active_bounds(const struct problem *problem, struct point point, int threads)
{
    struct subject subject = {problem, point};
    double columns[MAX_SUMS], rows[MAX_SUMS];
    parallel_sums(columns_of(&problem->lp, threads), sum_columns, &subject, columns);
    parallel_sums(rows_of(&problem->lp, threads), sum_rows, &subject, rows);
    return (uint64_t)(int64_t)columns[0] * 0x9e3779b97f4a7c15U + (uint64_t)rows[0];
}
