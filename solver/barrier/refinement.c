#include "barrier/refinement.h"

/* A residual may be the first share of the iterate's own, plus the second of mu in each line. */
#define SHARE_OF_RESIDUALS 0.01
#define SHARE_OF_MU 0.1
/* It goes on while two steps cut the residual by this factor. */
#define WORTHWHILE_DECAY 0.7
/* Beside the mean. */
#define LEAST_WEIGHT 0.1

void refinement_create(struct refinement *self, struct pool *pool, const struct interior *interior,
                       const struct ldl *ldl)
{
    int32_t size = interior->form->variables;
    *self = (struct refinement){interior, ldl, .diagonal = NEW_ARRAY(pool, double, size)};
    self->weights = NEW_ARRAY(pool, double, size);
    self->residual = NEW_ARRAY(pool, double, size);
    for (int k = 0; k < MOST_REFINEMENTS; k++) {
        self->directions[k] = NEW_ARRAY(pool, double, size);
        self->images[k] = NEW_ARRAY(pool, double, size);
    }
}

/* Returns the weighted residuals' sum of squares. */
static double weigh(double *weights, const double *partners, const double *residuals, int32_t count)
{
    double sum = 0, squares = 0;
#pragma omp simd reduction(+ : sum)
    for (int32_t k = 0; k < count; k++)
        sum += fabs(partners[k]);
    double least = LEAST_WEIGHT * (sum + 1) / (count + 1);
#pragma omp simd reduction(+ : squares)
    for (int32_t k = 0; k < count; k++) {
        weights[k] = fabs(partners[k]) + least;
        squares += square(weights[k] * residuals[k]);
    }
    return squares;
}

/* A column's residual costs the objective its value times as much, and a row's its multiplier
 * times. */
void refinement_prepare(struct refinement *self)
{
    const struct interior *interior = self->interior;
    const struct lp *lp = &interior->form->lp;
    double squares =
        weigh(self->weights, interior->point.v, interior->cost_residuals, lp->columns) +
        weigh(self->weights + lp->columns, interior->point.y, interior->row_residuals, lp->rows);
    self->tolerated =
        SHARE_OF_RESIDUALS * sqrt(squares) + SHARE_OF_MU * interior->mu * sqrt(interior->bounds);
}

/* The weighted product of the system with a vector, subtracted from `right` unless that is NULL. */
static void multiply(const struct refinement *self, const double *vector, const double *right,
                     double *out)
{
    const struct standard_form *form = self->interior->form;
    int32_t n = form->lp.columns;
    PARALLEL_FOR(self->interior->threads, standard_form_size(form))
    for (int32_t j = 0; j < form->variables; j++) {
        double product =
            j < n ? line_product(&form->by_columns, j, vector + n) - self->diagonal[j] * vector[j]
                  : line_product(&form->by_rows, j - n, vector) + self->diagonal[j] * vector[j];
        out[j] = self->weights[j] * (right ? right[j] - product : product);
    }
}

static void add_multiple(double *restrict to, const double *restrict from, double factor,
                         int64_t count)
{
#pragma omp simd
    for (int64_t k = 0; k < count; k++)
        to[k] += factor * from[k];
}

struct accuracy refine(struct refinement *self, const double *right, double *solution)
{
    struct extent all = {self->interior->form->variables, .threads = self->interior->threads};
    double squares[MOST_REFINEMENTS];
    int count = 0;
    multiply(self, solution, right, self->residual);
    double norm = sqrt(dot(all, self->residual, self->residual)), earlier[2] = {INFINITY, INFINITY};
    struct extent columns = {self->interior->form->lp.columns, .threads = all.threads};
    struct accuracy accuracy = {.first_error = norm == 0 ? 0 : norm / self->tolerated,
                                .is_in_rows = norm > self->tolerated &&
                                              2 * dot(columns, self->residual, self->residual) <
                                                  square(norm)};
    for (; norm > self->tolerated && norm < WORTHWHILE_DECAY * earlier[count % 2] &&
           count < MOST_REFINEMENTS;
         count++) {
        double *direction = self->directions[count], *image = self->images[count];
        for (int64_t j = 0; j < all.length; j++)
            direction[j] = self->residual[j] / self->weights[j];
        ldl_solve(self->ldl, direction, direction, all.threads);
        multiply(self, direction, NULL, image);
        for (int k = 0; k < count; k++) {
            double overlap = dot(all, image, self->images[k]) / squares[k];
            add_multiple(image, self->images[k], -overlap, all.length);
            add_multiple(direction, self->directions[k], -overlap, all.length);
        }
        squares[count] = dot(all, image, image);
        double length = dot(all, self->residual, image) / squares[count];
        if (!isfinite(length))
            break;
        add_multiple(solution, direction, length, all.length);
        add_multiple(self->residual, image, -length, all.length);
        earlier[count % 2] = norm;
        norm = sqrt(dot(all, self->residual, self->residual));
    }
    accuracy.error = norm == 0 ? 0 : norm / self->tolerated;
    accuracy.refinements = count;
    return accuracy;
}
