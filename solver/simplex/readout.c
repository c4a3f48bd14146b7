#include "simplex/readout.h"

/* In scaled units. */
#define ROUNDING_OF_VERTEX 1e-14

void readout_create(struct readout *readout, struct pool *pool, const struct standard_form *form,
                    bool is_of_model)
{
    *readout =
        (struct readout){{.point = point_create(pool, &form->lp)}, .is_of_model = is_of_model};
    readout->iterate.reduced_costs = NEW_ARRAY(pool, double, form->lp.columns);
    readout->statuses = NEW_ARRAY(pool, uint8_t, form->variables);
}

static struct reduced_point as_reduced_point(const struct readout *readout,
                                             const struct standard_form *form)
{
    return (struct reduced_point){standard_form_embedding(form), &readout->iterate,
                                  .is_of_model = readout->is_of_model};
}

struct reduced_point read_point(struct readout *readout, const struct tableau *t)
{
    standard_form_unscale(t->form, &readout->iterate,
                          (struct point){t->x, t->d + t->form->lp.columns}, t->d);
    return as_reduced_point(readout, t->form);
}

static uint8_t status_of(const struct tableau *t, int32_t j)
{
    static const uint8_t statuses[] = {[CAN_RISE] = SADDLE_AT_LOWER,
                                       [CAN_FALL] = SADDLE_AT_UPPER,
                                       [OFF_BOUNDS] = SADDLE_FREE,
                                       [BASIC] = SADDLE_BASIC};
    return t->states[j] == FIXED ? status_called_for(t->d[j]) : statuses[t->states[j]];
}

static double snapped(double value, double target)
{
    return fabs(value - target) <= ROUNDING_OF_VERTEX && fabs(target) < INFINITY ? target : value;
}

struct reduced_point read_vertex(struct readout *readout, const struct tableau *t)
{
    const struct standard_form *form = t->form;
    struct point point = readout->iterate.point;
    int32_t n = form->lp.columns;
    for (int32_t j = 0; j < n; j++)
        point.x[j] = snapped(snapped(snapped(t->x[j], 0), t->lower[j]), t->upper[j]);
    for (int32_t i = 0; i < form->lp.rows; i++)
        point.y[i] = snapped(t->d[n + i], 0);
    standard_form_unscale(form, &readout->iterate, point, t->d);
    for (int32_t j = 0; j < t->variables; j++)
        readout->statuses[j] = status_of(t, j);
    struct reduced_point vertex = as_reduced_point(readout, form);
    vertex.basis = (struct basis){readout->statuses, readout->statuses + n};
    return vertex;
}

/* These fill in a ray in scaled units, without the elements that are up to `noise` of its largest.
 */
static void fill_row_ray(struct iterate *ray, const struct tableau *t, int32_t leaving,
                         double noise)
{
    const struct sparse *rows = &t->form->by_rows;
    const struct sparse_vector *inverse = &t->inverse_row;
    double sign = copysign(1, bound_violation(t, leaving)),
           least = noise * sparse_vector_largest(inverse);
    for (int32_t k = 0; k < inverse->count; k++) {
        int32_t i = inverse->indices[k];
        double y = sign * inverse->values[k];
        if (fabs(y) <= least ||
            unpriced(y, t->form->lp.row_lower[i], t->form->lp.row_upper[i]) != 0)
            continue;
        ray->point.y[i] = y;
        for (int64_t at = rows->starts[i]; at < rows->starts[i + 1]; at++)
            ray->reduced_costs[rows->indices[at]] -= y * rows->values[at];
    }
}

static void fill_column_ray(struct iterate *ray, const struct tableau *t, int32_t entering,
                            double noise)
{
    const struct sparse_vector *column = &t->column;
    double sign = -copysign(1, t->d[entering]), least = noise * sparse_vector_largest(column);
    if (entering < t->form->lp.columns)
        ray->point.x[entering] = sign;
    for (int32_t k = 0; k < column->count; k++)
        if (column->indices[k] < t->form->lp.columns && fabs(column->values[k]) > least)
            ray->point.x[column->indices[k]] = -sign * column->values[k];
}

bool proves_ray(struct readout *readout, const struct tableau *t, enum ray_kind kind,
                int32_t candidate, struct answer *answer)
{
    static const double noise_levels[] = {0, 1e-14, 1e-12, 1e-10};
    const struct lp *lp = &t->form->lp;
    struct iterate *ray = &readout->iterate;
    for (int level = 0; level < COUNT_OF(noise_levels); level++) {
        point_fill(lp, ray->point, 0, 1);
        fill_vector(ray->reduced_costs, 0, lp->columns);
        (kind == ROW_RAY ? fill_row_ray : fill_column_ray)(ray, t, candidate, noise_levels[level]);
        standard_form_unscale(t->form, ray, ray->point, ray->reduced_costs);
        if (answer_accepts_ray(answer, kind, as_reduced_point(readout, t->form), 1))
            return true;
    }
    return false;
}
