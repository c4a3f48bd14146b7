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

static double snapped(double value, double target, double noise)
{
    return fabs(value - target) <= noise ? target : value;
}

struct reduced_point read_vertex(struct readout *readout, const struct tableau *t, bool snaps)
{
    const struct standard_form *form = t->form;
    struct point point = readout->iterate.point;
    int32_t n = form->lp.columns;
    double noise = snaps ? ROUNDING_OF_VERTEX : 0;
    PARALLEL_FOR(form->threads, n)
    for (int32_t j = 0; j < n; j++)
        point.x[j] = t->states[j] != BASIC
                         ? t->x[j]
                         : snapped(snapped(snapped(t->x[j], 0, noise), t->lower[j], noise),
                                   t->upper[j], noise);
    for (int32_t i = 0; i < form->lp.rows; i++)
        point.y[i] = cost_violation(t, n + i) > 0 ? 0 : snapped(t->d[n + i], 0, noise);
    /* Postsolve makes multipliers of these, and the tableau's are refined only where small. */
    double *reduced_costs = readout->iterate.reduced_costs;
    PARALLEL_FOR(form->threads, standard_form_size(form))
    for (int32_t j = 0; j < n; j++)
        reduced_costs[j] = t->states[j] == BASIC || readout->is_of_model
                               ? t->d[j]
                               : form->cost[j] - line_product(&form->by_columns, j, point.y);
    standard_form_unscale(form, &readout->iterate, point, reduced_costs);
    for (int32_t j = 0; j < t->variables; j++)
        readout->statuses[j] = status_of(t, j);
    struct reduced_point vertex = as_reduced_point(readout, form);
    vertex.basis = (struct basis){readout->statuses, readout->statuses + n};
    return vertex;
}

/* These fill in a ray in scaled units. */
static void fill_row_ray(struct iterate *ray, const struct tableau *t, int32_t leaving)
{
    const struct sparse_vector *inverse = &t->inverse_row;
    double sign = copysign(1, bound_violation(t, leaving));
    for (int32_t k = 0; k < inverse->count; k++)
        ray->point.y[inverse->indices[k]] = sign * inverse->values[k];
    if (leaving < t->form->lp.columns)
        ray->reduced_costs[leaving] = -sign;
    for (int32_t k = 0; k < t->row.count; k++)
        if (t->row.indices[k] < t->form->lp.columns)
            ray->reduced_costs[t->row.indices[k]] = -sign * t->row.values[k];
}

static void fill_column_ray(struct iterate *ray, const struct tableau *t, int32_t entering)
{
    const struct sparse_vector *column = &t->column;
    double sign = -copysign(1, t->d[entering]);
    if (entering < t->form->lp.columns)
        ray->point.x[entering] = sign;
    for (int32_t k = 0; k < column->count; k++)
        if (column->indices[k] < t->form->lp.columns)
            ray->point.x[column->indices[k]] = -sign * column->values[k];
}

bool proves_ray(struct readout *readout, const struct tableau *t, enum ray_kind kind,
                int32_t candidate, struct answer *answer)
{
    const struct lp *lp = &t->form->lp;
    struct iterate *ray = &readout->iterate;
    point_fill(lp, ray->point, 0, 1);
    fill_vector(ray->reduced_costs, 0, lp->columns);
    (kind == ROW_RAY ? fill_row_ray : fill_column_ray)(ray, t, candidate);
    standard_form_unscale(t->form, ray, ray->point, ray->reduced_costs);
    return answer_accepts_ray(answer, kind, as_reduced_point(readout, t->form), 1);
}
