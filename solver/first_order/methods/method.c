#include "first_order/methods/method.h"

#include "support/options.h"

extern const struct method halpern_method, pdhg_method, egm_method, admm_method, ppm_method;

const struct method *method_named(int name)
{
    static const struct method *const methods[] = {
        [METHOD_AUTO] = &halpern_method, [METHOD_HALPERN] = &halpern_method,
        [METHOD_PDHG] = &pdhg_method,    [METHOD_EGM] = &egm_method,
        [METHOD_ADMM] = &admm_method,    [METHOD_PPM] = &ppm_method,
    };
    return methods[name];
}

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
