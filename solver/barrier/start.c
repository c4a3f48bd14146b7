#include "barrier/start.h"

/* A bound this many times further away than any variable is large stands for "no limit". */
#define FAR 1e3
/* A second start is this many times as large as the iterate that it replaces. */
#define WIDENING 10

static void project_onto_rows(struct interior *interior, struct newton *newton)
{
    const struct standard_form *form = interior->form;
    int32_t n = form->lp.columns;
    double *v = interior->point.v, *solution = newton->solution;
    for (int32_t j = 0; j < form->variables; j++)
        v[j] = clamp(0, form->lower[j], form->upper[j]);
    for (int32_t j = 0; j < form->variables; j++)
        solution[j] = j < n ? 0 : v[j] - line_product(&form->by_rows, j - n, v);
    ldl_solve(&newton->ldl, solution, solution, interior->threads);
    for (int32_t j = 0; j < form->variables; j++)
        v[j] += is_fixed(form, j) ? 0 : j < n ? solution[j] : -solution[j];
}

static void fit_multipliers(struct interior *interior, struct newton *newton)
{
    const struct standard_form *form = interior->form;
    ldl_solve(&newton->ldl, form->cost, newton->solution, interior->threads);
    copy_vector(interior->point.y, newton->solution + form->lp.columns, form->lp.rows);
    for (int32_t j = 0; j < form->variables; j++)
        interior->reduced_costs[j] =
            form->cost[j] - line_product(&form->by_columns, j, interior->point.y);
}

static void shift(struct interior *interior, double of_distances, double of_multipliers)
{
    for (int32_t k = 0; k < interior->bounds; k++) {
        interior->point.w[k] += of_distances;
        interior->point.z[k] += of_multipliers;
    }
}

/* Far bounds have no say in the shifts, and get the multipliers that give them the mean product. */
static void level_products(struct interior *interior, double far)
{
    double *w = interior->point.w, *z = interior->point.z, products = 1, distances = 1,
           multipliers = 1, count = 1;
    for (int32_t k = 0; k < interior->bounds; k++) {
        if (w[k] > far)
            continue;
        products += w[k] * z[k];
        distances += w[k];
        multipliers += z[k];
        count++;
    }
    shift(interior, 0.5 * products / multipliers, 0.5 * products / distances);
    for (int32_t k = 0; k < interior->bounds; k++)
        z[k] = w[k] > 2 * far ? 2 * products / count / w[k] : z[k];
}

void choose_start(struct interior *interior, struct newton *newton)
{
    const struct standard_form *form = interior->form;
    struct primal_dual point = interior->point;
    double worst_distance = 0, worst_multiplier = 0;
    project_onto_rows(interior, newton);
    fit_multipliers(interior, newton);
    double largest = larger(1, largest_magnitude(point.v, form->variables));
    for (int32_t k = 0; k < interior->bounds; k++) {
        int32_t j = interior->bounded[k];
        double sign = sign_of_bound(interior, k), multiplier = sign * interior->reduced_costs[j];
        point.w[k] = sign * (point.v[j] - value_of_bound(interior, k));
        /* A multiplier of the wrong sign is the other bound's, unless that is far. */
        bool has_partner = fabs((sign > 0 ? form->upper : form->lower)[j]) < form->far ||
                           fabs(value_of_bound(interior, k)) >= form->far;
        point.z[k] = has_partner ? larger(multiplier, 0) : multiplier;
        worst_distance = larger(worst_distance, -point.w[k]);
        worst_multiplier = larger(worst_multiplier, -point.z[k]);
    }
    shift(interior, 1 + 1.5 * worst_distance, 1 + 1.5 * worst_multiplier);
    level_products(interior, FAR * (largest + worst_distance));
}

void widen_start(struct interior *interior)
{
    const struct standard_form *form = interior->form;
    struct primal_dual point = interior->point;
    double distance = WIDENING * larger(1, largest_magnitude(point.v, form->variables));
    double multiplier =
        WIDENING * larger(1, largest_magnitude(interior->reduced_costs, form->variables));
    fill_vector(point.y, 0, form->lp.rows);
    for (int32_t j = 0; j < form->variables; j++)
        point.v[j] = clamp(0, form->lower[j], form->upper[j]);
    for (int32_t k = 0; k < interior->bounds; k++) {
        point.w[k] = distance + fabs(point.v[interior->bounded[k]] - value_of_bound(interior, k));
        point.z[k] = multiplier * distance / point.w[k];
    }
}
