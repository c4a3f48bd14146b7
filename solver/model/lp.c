#include "model/lp.h"

#include "model/model.h"
#include "support/numeric.h"
#include "support/parallel.h"

struct lp lp_create(struct pool *pool, int32_t rows, int32_t columns)
{
    struct lp lp = {.rows = rows, .columns = columns};
    lp.cost = NEW_ARRAY(pool, double, columns);
    lp.column_lower = NEW_ARRAY(pool, double, columns);
    lp.column_upper = NEW_ARRAY(pool, double, columns);
    lp.row_lower = NEW_ARRAY(pool, double, rows);
    lp.row_upper = NEW_ARRAY(pool, double, rows);
    return lp;
}

struct point point_create(struct pool *pool, const struct lp *lp)
{
    struct point point = {.x = NEW_ARRAY(pool, double, lp->columns)};
    point.y = NEW_ARRAY(pool, double, lp->rows);
    return point;
}

struct iterate iterate_create(struct pool *pool, const struct lp *lp)
{
    struct point point = point_create(pool, lp), products = point_create(pool, lp);
    return (struct iterate){point, .activities = products.y, .reduced_costs = products.x};
}

struct lp lp_of_model(struct pool *pool, const struct saddle_model *model)
{
    double *cost = model->maximize ? NEW_ARRAY(pool, double, model->columns) : model->objective;
    for (int32_t j = 0; model->maximize && cost && j < model->columns; j++)
        cost[j] = -model->objective[j];
    return (struct lp){model->rows,
                       model->columns,
                       0,
                       cost,
                       model->column_lower,
                       model->column_upper,
                       model->row_lower,
                       .row_upper = model->row_upper};
}

void point_fill(const struct lp *lp, struct point point, double value, int threads)
{
    parallel_fill(threads, lp->columns, point.x, value);
    parallel_fill(threads, lp->rows, point.y, value);
}

void point_copy(const struct lp *lp, struct point to, struct point from, int threads)
{
    parallel_copy(threads, lp->columns, to.x, from.x);
    parallel_copy(threads, lp->rows, to.y, from.y);
}

void iterate_copy(const struct lp *lp, struct iterate *to, const struct iterate *from, int threads)
{
    point_copy(lp, to->point, from->point, threads);
    parallel_copy(threads, lp->rows, to->activities, from->activities);
    parallel_copy(threads, lp->columns, to->reduced_costs, from->reduced_costs);
}

void point_project(const struct lp *lp, struct point point, int threads)
{
    PARALLEL_FOR(threads, lp->columns)
    for (int32_t j = 0; j < lp->columns; j++)
        point.x[j] = clamp(point.x[j], lp->column_lower[j], lp->column_upper[j]);
    PARALLEL_FOR(threads, lp->rows)
    for (int32_t i = 0; i < lp->rows; i++)
        point.y[i] = clamp(point.y[i], lp->row_upper[i] == INFINITY ? 0 : -INFINITY,
                           lp->row_lower[i] == -INFINITY ? 0 : INFINITY);
}
