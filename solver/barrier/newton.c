#include "barrier/newton.h"

/* The H of a fixed variable. */
#define IMMOVABLE 1e40
#define LEAST_SQUARES_REGULARIZATION 1e-8
#define ROUNDING_OF_PIVOT 2e-16
/* The regularization that refinement leaves in, as a share of the factor's. */
#define LASTING_SHARE 1e-4

/* The regularization changes by the first factor if refinement was slow, and by the second if it
 * failed. */
#define SMALL_CHANGE 4
#define LARGE_CHANGE 30
#define LEAST_REGULARIZATION 1e-16
#define MOST_OF_COLUMNS 1e-4
#define MOST_OF_ROWS 1e-8

bool newton_create(struct newton *self, const struct interior *interior)
{
    *self = (struct newton){.interior = interior};
    return ldl_create(&self->ldl, &interior->form->by_rows, &interior->form->by_columns);
}

bool newton_lay_out(struct newton *self, const struct kernels *kernels)
{
    double **vectors[] = {&self->curvatures, &self->diagonal, &self->reduced_right, &self->right,
                          &self->solution};
    for (int k = 0; k < COUNT_OF(vectors); k++)
        *vectors[k] = NEW_ARRAY(&self->pool, double, self->interior->form->variables);
    self->reciprocals = NEW_ARRAY(&self->pool, double, self->interior->bounds);
    refinement_create(&self->refinement, &self->pool, self->interior, &self->ldl);
    return !self->pool.failed && ldl_lay_out(&self->ldl, kernels);
}

void newton_free(struct newton *self)
{
    ldl_free(&self->ldl);
    pool_free(&self->pool);
}

static void set_diagonal(struct newton *self, double of_columns, double of_rows)
{
    const struct standard_form *form = self->interior->form;
    PARALLEL_FOR(self->interior->threads, form->variables)
    for (int32_t j = 0; j < form->variables; j++) {
        double curvature = self->curvatures[j] =
            is_fixed(form, j) ? IMMOVABLE : self->curvatures[j] + LASTING_SHARE * of_columns;
        bool is_column = j < form->lp.columns;
        self->refinement.diagonal[j] =
            is_column ? curvature : 1 / curvature + LASTING_SHARE * of_rows;
        self->diagonal[j] = is_column ? curvature + of_columns : 1 / curvature + of_rows;
    }
    ldl_set_diagonal(&self->ldl, self->diagonal, ROUNDING_OF_PIVOT, self->interior->threads);
}

void newton_prepare(struct newton *self, struct regularization regularization)
{
    const struct interior *interior = self->interior;
    fill_vector(self->curvatures, 0, interior->form->variables);
    for (int32_t k = 0; k < interior->bounds; k++) {
        self->reciprocals[k] = 1 / interior->point.w[k];
        self->curvatures[interior->bounded[k]] += interior->point.z[k] * self->reciprocals[k];
    }
    set_diagonal(self, regularization.of_columns, regularization.of_rows);
    refinement_prepare(&self->refinement);
}

void newton_prepare_least_squares(struct newton *self)
{
    fill_vector(self->curvatures, 1, self->interior->form->variables);
    set_diagonal(self, 0, LEAST_SQUARES_REGULARIZATION);
}

static void form_right_side(struct newton *self, const double *changes)
{
    const struct interior *interior = self->interior;
    int32_t n = interior->form->lp.columns;
    double *reduced = self->reduced_right;
    copy_vector(reduced, interior->cost_residuals, interior->form->variables);
    for (int32_t k = 0; k < interior->bounds; k++)
        reduced[interior->bounded[k]] -=
            sign_of_bound(interior, k) * self->reciprocals[k] *
            (changes[k] - interior->point.z[k] * interior->bound_residuals[k]);
    copy_vector(self->right, reduced, n);
    for (int32_t i = 0; i < interior->form->lp.rows; i++)
        self->right[n + i] = interior->row_residuals[i] - reduced[n + i] / self->curvatures[n + i];
}

static void recover_direction(const struct newton *self, const double *changes,
                              struct primal_dual direction)
{
    const struct interior *interior = self->interior;
    const struct standard_form *form = interior->form;
    int32_t n = form->lp.columns;
    copy_vector(direction.y, self->solution + n, form->lp.rows);
    PARALLEL_FOR(interior->threads, form->variables)
    for (int32_t j = 0; j < form->variables; j++)
        direction.v[j] = self->curvatures[j] == IMMOVABLE ? 0
                         : j < n
                             ? self->solution[j]
                             : -(self->reduced_right[j] + self->solution[j]) / self->curvatures[j];
    PARALLEL_FOR(interior->threads, interior->bounds)
    for (int32_t k = 0; k < interior->bounds; k++) {
        direction.w[k] = sign_of_bound(interior, k) * direction.v[interior->bounded[k]] +
                         interior->bound_residuals[k];
        direction.z[k] =
            (changes[k] - interior->point.z[k] * direction.w[k]) * self->reciprocals[k];
    }
}

struct accuracy newton_solve(struct newton *self, const double *changes, bool refines,
                             struct primal_dual direction)
{
    form_right_side(self, changes);
    ldl_solve(&self->ldl, self->right, self->solution, self->interior->threads);
    struct accuracy accuracy =
        refines ? refine(&self->refinement, self->right, self->solution) : (struct accuracy){0};
    recover_direction(self, changes, direction);
    return accuracy;
}

/* A residual in the rows comes from columns whose 1 / H is so large that it cancels their others,
 * or from the rows' own regularization. One in the columns comes from theirs, or from rows with no
 * pivot. */
struct regularization adapted(struct regularization old, struct accuracy accuracy)
{
    if (accuracy.refinements < 2 && accuracy.error <= 1)
        return old;
    double factor = accuracy.error <= 1 ? SMALL_CHANGE : LARGE_CHANGE;
    factor = accuracy.is_in_rows ? factor : 1 / factor;
    return (struct regularization){
        clamp(old.of_columns * factor, LEAST_REGULARIZATION, MOST_OF_COLUMNS),
        clamp(old.of_rows / sqrt(factor), LEAST_REGULARIZATION, MOST_OF_ROWS)};
}
