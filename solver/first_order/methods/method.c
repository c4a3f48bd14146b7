#include "first_order/methods/method.h"

struct pass primal_pass(const struct epoch *epoch, const double *y)
{
    const struct lp *lp = &epoch->problem->lp;
    return (struct pass){.in = y,
                         .cost = lp->cost,
                         .lower = lp->column_lower,
                         .upper = lp->column_upper,
                         .scale = epoch->metric.scales.x,
                         .offsets = epoch->column_offsets,
                         .step = epoch->metric.step / epoch->metric.primal_weight};
}

struct pass dual_pass(const struct epoch *epoch, const double *x)
{
    const struct lp *lp = &epoch->problem->lp;
    return (struct pass){.in = x,
                         .lower = lp->row_lower,
                         .upper = lp->row_upper,
                         .scale = epoch->metric.scales.y,
                         .offsets = epoch->row_offsets,
                         .step = epoch->metric.step * epoch->metric.primal_weight};
}

void apply_primal(const struct epoch *epoch, const struct pass *pass)
{
    apply_by_columns(epoch->problem, epoch->problem->kernels->primal, pass, epoch->threads);
}

void apply_dual(const struct epoch *epoch, const struct pass *pass)
{
    apply_by_rows(epoch->problem, epoch->problem->kernels->dual, pass, epoch->threads);
}
