#include "integer/presolve/tightening.h"

#include "model/rounding.h"

#define MOST_COEFFICIENT_MULTIPLE 1e6
/* A coefficient shrinks only by this share of it or more, and never to below the second. */
#define LEAST_SHRINKING 1e-3
#define LEAST_REMAINDER 1e-12

void take_bounds(struct saddle_model *model, const struct domain *domain, int32_t j,
                 struct tightening *outcome)
{
    outcome->changes +=
        model->column_lower[j] < domain->lower[j] || model->column_upper[j] > domain->upper[j];
    model->column_lower[j] = domain->lower[j];
    model->column_upper[j] = domain->upper[j];
}

static void round_row(struct saddle_model *model, const struct domain *domain, int32_t i,
                      struct tightening *outcome)
{
    const struct sparse *rows = &domain->problem->by_rows;
    FOR_ENTRIES (rows, i, k)
        if (!model->is_integer[rows->indices[k]])
            return;
    double step =
        common_step(rows->values + rows->starts[i], length_of(rows, i), MOST_COEFFICIENT_MULTIPLE);
    if (step == 0)
        return;
    FOR_ENTRIES (rows, i, k)
        model->entry_values[k] = rint(rows->values[k] / step);
    double lower = model->row_lower[i] / step, upper = model->row_upper[i] / step;
    double slop = domain->slops[i] / step;
    model->row_lower[i] = ceil(lower - slop - ROUNDING * fabs(lower)) + 0.0;
    model->row_upper[i] = floor(upper + slop + ROUNDING * fabs(upper)) + 0.0;
    outcome->changes += !is_whole(lower) || !is_whole(upper);
    outcome->is_infeasible |= model->row_lower[i] > model->row_upper[i];
}

/* For `sign` times the row, which has only an upper bound. A big M would take the digits of the
 * rest of a sum, hence the long doubles. */
static void shrink_coefficients(struct saddle_model *model, const struct domain *domain, int32_t i,
                                double sign, struct tightening *outcome)
{
    const struct sparse *rows = &domain->problem->by_rows;
    double *side = sign > 0 ? &model->row_upper[i] : &model->row_lower[i];
    long double bound = sign * *side, excess = -bound;
    double terms = 0;
    FOR_ENTRIES (rows, i, k) {
        double a = sign * rows->values[k],
               at = (a > 0 ? domain->upper : domain->lower)[rows->indices[k]];
        excess += (long double)a * at;
        terms += fabs(a * at);
    }
    double remainder = (double)excess;
    if (!(remainder < INFINITY && remainder > 100 * domain->slops[i] + LEAST_REMAINDER * terms))
        return;
    int64_t before = outcome->changes;
    FOR_ENTRIES (rows, i, k) {
        int32_t j = rows->indices[k];
        double a = sign * rows->values[k], shrunk = copysign(remainder, a);
        if (!model->is_integer[j] || remainder > (1 - LEAST_SHRINKING) * fabs(a))
            continue;
        bound -= ((long double)a - shrunk) * (a > 0 ? domain->upper : domain->lower)[j];
        model->entry_values[k] = sign * shrunk;
        outcome->changes++;
    }
    if (outcome->changes == before)
        return;
    *side = sign * (double)bound + 0.0;
    /* The row may have been what implied the bounds that it now relies on. */
    FOR_ENTRIES (rows, i, k)
        take_bounds(model, domain, rows->indices[k], outcome);
}

/* For `sign` times the row <= `*side`. If the domain's bounds keep to that, they take its place. */
static void drop_if_redundant(struct saddle_model *model, const struct domain *domain, int32_t i,
                              double sign, struct tightening *outcome)
{
    const struct sparse *rows = &domain->problem->by_rows;
    double *side = sign > 0 ? &model->row_upper[i] : &model->row_lower[i], most = 0;
    FOR_ENTRIES (rows, i, k) {
        double a = sign * rows->values[k];
        most += a * (a > 0 ? domain->upper : domain->lower)[rows->indices[k]];
    }
    if (isinf(*side) || !(most <= sign * *side) || model->row_lower[i] == model->row_upper[i])
        return;
    *side = sign * INFINITY;
    outcome->changes++;
    FOR_ENTRIES (rows, i, k) {
        int32_t j = rows->indices[k];
        if (sign * rows->values[k] > 0)
            model->column_upper[j] = domain->upper[j];
        else
            model->column_lower[j] = domain->lower[j];
    }
}

/* Other implied bounds are left out, since a column without them may be eliminated. */
static void tighten_with(struct saddle_model *model, const struct domain *domain,
                         struct tightening *outcome)
{
    for (int32_t j = 0; j < model->columns; j++)
        if (model->is_integer[j] || is_fixed(domain, j))
            take_bounds(model, domain, j, outcome);
    for (int32_t i = 0; i < model->rows; i++) {
        round_row(model, domain, i, outcome);

        drop_if_redundant(model, domain, i, 1, outcome);
        drop_if_redundant(model, domain, i, -1, outcome);
        if (isinf(model->row_lower[i]) != 0 && isfinite(model->row_upper[i]))
            shrink_coefficients(model, domain, i, 1, outcome);
        else if (isinf(model->row_upper[i]) != 0 && isfinite(model->row_lower[i]))
            shrink_coefficients(model, domain, i, -1, outcome);
    }
}

bool tighten_model(struct saddle_model *model, struct tightening *outcome)
{
    struct mip problem;
    struct domain domain = {0};
    *outcome = (struct tightening){0};
    bool ok = mip_create(&problem, model) && domain_create(&domain, &problem, &outcome->work);
    if (ok && domain_propagate(&domain))
        tighten_with(model, &domain, outcome);
    outcome->is_infeasible |= domain.is_empty;
    ok = ok && !domain.failed;
    domain_free(&domain);
    mip_free(&problem);
    return ok;
}
