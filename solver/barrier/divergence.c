#include "barrier/divergence.h"

/* A ray must rule out every point up to this many times the size of the iterate's other half. */
#define EXCLUDED_REACH 1e3

static bool resembles_row_ray(const struct interior *interior, const double *y)
{
    const struct equality_form *form = interior->form;
    const struct lp *lp = &form->lp;
    double gain = dot(rows_of(lp, interior->threads), lp->row_lower, y), leak = 0;
    for (int32_t j = 0; j < lp->columns; j++) {
        double r = -line_product(&form->by_columns, j, y);
        double bound = bound_called_for(r, lp->column_lower[j], lp->column_upper[j]);
        double size = 1 + fabs(interior->point.x[j]);
        /* A bound beyond that reach counts for more as an infinite one. */
        if (r * bound < -EXCLUDED_REACH * fabs(r) * size)
            leak += fabs(r) * size;
        else
            gain += r * finite_or_zero(bound);
    }
    return gain > EXCLUDED_REACH * leak;
}

static bool resembles_column_ray(const struct interior *interior, const double *v)
{
    const struct equality_form *form = interior->form;
    const struct lp *lp = &form->lp;
    double gain = -dot(columns_of(lp, interior->threads), lp->cost, v), leak = 0;
    for (int32_t j = 0; gain > EXCLUDED_REACH * leak && j < lp->columns; j++)
        leak += fabs(blocked(v[j], lp->column_lower[j], lp->column_upper[j])) *
                (1 + fabs(interior->reduced_costs[j]));
    for (int32_t i = 0; gain > EXCLUDED_REACH * leak && i < lp->rows; i++)
        leak += fabs(line_product(&form->by_rows, i, v)) * (1 + fabs(interior->point.y[i]));
    return gain > EXCLUDED_REACH * leak;
}

bool resembles_ray(const struct interior *interior, enum ray_kind kind, struct point direction)
{
    return kind == ROW_RAY ? resembles_row_ray(interior, direction.y)
                           : resembles_column_ray(interior, direction.x);
}

static void keep_above(double *to, const double *from, int32_t count, double share)
{
    double least = share * largest_magnitude(from, count);
    for (int32_t k = 0; k < count; k++)
        to[k] = fabs(from[k]) > least ? from[k] : 0;
}

bool step_proves_ray(const struct interior *interior, enum ray_kind kind, struct point direction,
                     struct iterate *scratch, struct answer *answer)
{
    static const double noise_levels[] = {1e-14, 1e-11, 1e-8, 1e-5};
    const struct equality_form *form = interior->form;
    for (int level = 0; level < COUNT_OF(noise_levels); level++) {
        point_fill(&form->lp, scratch->point, 0, 1);
        if (kind == ROW_RAY)
            keep_above(scratch->point.y, direction.y, form->lp.rows, noise_levels[level]);
        else
            keep_above(scratch->point.x, direction.x, form->lp.columns, noise_levels[level]);
        equality_form_unscale(form, scratch, scratch->point, true, interior->threads);
        struct reduced_point ray = {equality_form_embedding(form), .iterate = scratch};
        if (answer_accepts_ray(answer, kind, ray, interior->threads))
            return true;
    }
    return false;
}
