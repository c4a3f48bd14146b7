#include "barrier/divergence.h"

/* A ray must rule out every point up to this many times the size of the iterate's other half. */
#define EXCLUDED_REACH 1e3

bool resembles_ray(const struct interior *interior, enum ray_kind kind,
                   struct primal_dual direction)
{
    const struct standard_form *form = interior->form;
    double gain = 0, leak = 0;
    for (int32_t j = 0; kind == ROW_RAY && j < form->variables; j++) {
        double r = -line_product(&form->by_columns, j, direction.y);
        double bound = bound_called_for(r, form->lower[j], form->upper[j]);
        double size = 1 + fabs(interior->point.v[j]);
        /* A bound beyond that reach counts for more as an infinite one. */
        if (r * bound < -EXCLUDED_REACH * fabs(r) * size)
            leak += fabs(r) * size;
        else
            gain += r * finite_or_zero(bound);
    }
    for (int32_t j = 0; kind == COLUMN_RAY && j < form->variables; j++) {
        double move = j < form->lp.columns
                          ? direction.v[j]
                          : line_product(&form->by_rows, j - form->lp.columns, direction.v);
        gain -= form->cost[j] * move;
        leak += fabs(blocked(move, form->lower[j], form->upper[j])) *
                (1 + fabs(interior->reduced_costs[j]));
    }
    return gain > EXCLUDED_REACH * leak;
}

static void keep_above(double *to, const double *from, int32_t count, double share)
{
    double least = share * largest_magnitude(from, count);
    for (int32_t k = 0; k < count; k++)
        to[k] = fabs(from[k]) > least ? from[k] : 0;
}

bool step_proves_ray(const struct interior *interior, enum ray_kind kind,
                     struct primal_dual direction, struct iterate *scratch, struct answer *answer)
{
    static const double noise_levels[] = {1e-14, 1e-11, 1e-8, 1e-5};
    const struct standard_form *form = interior->form;
    for (int level = 0; level < COUNT_OF(noise_levels); level++) {
        point_fill(&form->lp, scratch->point, 0, 1);
        if (kind == ROW_RAY)
            keep_above(scratch->point.y, direction.y, form->lp.rows, noise_levels[level]);
        else
            keep_above(scratch->point.x, direction.v, form->lp.columns, noise_levels[level]);
        for (int32_t j = 0; j < form->lp.columns; j++)
            scratch->reduced_costs[j] = -line_product(&form->by_columns, j, scratch->point.y);
        standard_form_unscale(form, scratch, scratch->point, scratch->reduced_costs);
        struct reduced_point ray = {standard_form_embedding(form), .iterate = scratch};
        if (answer_accepts_ray(answer, kind, ray, interior->threads))
            return true;
    }
    return false;
}
