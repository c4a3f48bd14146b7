#include "barrier/refinement.h"

/* A residual may be the first share of the iterate's own, plus the second of mu in each line. */
#define SHARE_OF_RESIDUALS 0.01
#define SHARE_OF_MU 0.1
/* It goes on while two steps cut the residual by this factor. */
#define WORTHWHILE_DECAY 0.7
/* Beside the mean. */
#define LEAST_WEIGHT 0.1
/* The share of the factor's regularization that it leaves in. */
#define LASTING_SHARE 1e-4

static struct extent all_lines(const struct refinement *self)
{
    const struct lp *lp = &self->interior->form->lp;
    return (struct extent){(int64_t)lp->columns + lp->rows, .threads = self->interior->threads};
}

void refinement_create(struct refinement *self, struct pool *pool, const struct interior *interior,
                       struct ldl *ldl)
{
    *self = (struct refinement){interior, .ldl = ldl};
    int64_t size = all_lines(self).length;
    self->residual = NEW_ARRAY(pool, double, size);
    for (int k = 0; k < MOST_REFINEMENTS; k++) {
        self->directions[k] = NEW_ARRAY(pool, double, size);
        self->images[k] = NEW_ARRAY(pool, double, size);
    }
}

void refinement_prepare(struct refinement *self, struct regularization regularization)
{
    const struct interior *interior = self->interior;
    const struct lp *lp = &interior->form->lp;
    struct exposure columns = interior->of_columns, rows = interior->of_rows;
    self->regularization = regularization;
    self->least_of_columns = LEAST_WEIGHT * (columns.partners + 1) / (lp->columns + 1.0);
    self->least_of_rows = LEAST_WEIGHT * (rows.partners + 1) / (lp->rows + 1.0);
    double squares = columns.weighted + square(self->least_of_columns) * columns.squares +
                     rows.weighted + square(self->least_of_rows) * rows.squares;
    self->tolerated = SHARE_OF_RESIDUALS * sqrt(squares) +
                      SHARE_OF_MU * interior->mu * sqrt((double)count_bounds(interior->form));
}

/* These two take a column, or a row after the columns. */
static inline double weight_of(const struct refinement *self, int64_t line)
{
    const struct interior *interior = self->interior;
    int32_t n = interior->form->lp.columns;
    return line < n ? fabs(interior->point.x[line]) + self->least_of_columns
                    : fabs(interior->point.y[line - n]) + self->least_of_rows;
}

static inline double product_of(const struct refinement *self, int64_t line, const double *vector)
{
    const struct equality_form *form = self->interior->form;
    int32_t n = form->lp.columns;
    if (line >= n)
        return line_product(&form->by_rows, (int32_t)(line - n), vector) +
               LASTING_SHARE * self->regularization.of_rows * vector[line];
    double curvature =
        1 / ldl_weights(self->ldl)[line] - (1 - LASTING_SHARE) * self->regularization.of_columns;
    return line_product(&form->by_columns, (int32_t)line, vector + n) - curvature * vector[line];
}

struct subject {
    const struct refinement *self;
    const double *vector;
};

/* A short column's equation holds by construction, except for its regularization. */
static void sum_residuals(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct refinement *self = ((const struct subject *)context)->self;
    const double *solution = ((const struct subject *)context)->vector;
    const double *v = self->interior->point.x;
    int64_t n = self->interior->form->lp.columns, last = fewer(end, n);
    double columns = 0, rows = 0, least = self->least_of_columns;
#pragma omp simd reduction(+ : columns)
    for (int64_t j = begin; j < last; j++)
        columns += square((fabs(v[j]) + least) * solution[j]);
    for (int64_t line = more(begin, n); line < end; line++)
        rows += square(weight_of(self, line) * (self->interior->row_residuals[line - n] -
                                                product_of(self, line, solution)));
    sums[0] = square(self->regularization.of_columns) * columns;
    sums[1] = rows;
}

static double error_of(const struct refinement *self, double norm)
{
    return norm == 0 ? 0 : norm / self->tolerated;
}

struct accuracy estimate_accuracy(const struct refinement *self, const double *solution)
{
    const struct pattern *pattern = &self->ldl->pattern;
    double sums[MAX_SUMS];
    parallel_sums(all_lines(self), sum_residuals, &(struct subject){self, solution}, sums);
    for (int32_t node = pattern->by_rows->lines; node < pattern->nodes; node++) {
        int32_t j = ~line_of_node(pattern, node);
        sums[0] += square(weight_of(self, j) * (self->residual[j] - product_of(self, j, solution)));
    }
    return (struct accuracy){.error = error_of(self, sqrt(sums[0] + sums[1]))};
}

/* The weighted product of the system with a vector, subtracted from `right` unless that is NULL. */
static void multiply(const struct refinement *self, const double *vector, const double *right,
                     double *out)
{
    struct extent all = all_lines(self);
    PARALLEL_FOR_UNEVEN(all.threads, equality_form_size(self->interior->form), all.length)
    for (int64_t line = 0; line < all.length; line++) {
        double product = product_of(self, line, vector);
        out[line] = weight_of(self, line) * (right ? right[line] - product : product);
    }
}

static void add_multiple(struct extent all, double *restrict to, const double *restrict from,
                         double factor)
{
    PARALLEL_FOR(all.threads, all.length)
    for (int64_t k = 0; k < all.length; k++)
        to[k] += factor * from[k];
}

/* Finds the next direction, whose image is orthogonal to the earlier ones. Returns its square. */
static double extend_basis(struct refinement *self, int count, const double *squares)
{
    struct extent all = all_lines(self);
    double *direction = self->directions[count], *image = self->images[count];
    PARALLEL_FOR(all.threads, all.length)
    for (int64_t line = 0; line < all.length; line++)
        direction[line] = self->residual[line] / weight_of(self, line);
    ldl_solve(self->ldl, direction, direction, all.threads);
    multiply(self, direction, NULL, image);
    for (int k = 0; k < count; k++) {
        double overlap = dot(all, image, self->images[k]) / squares[k];
        add_multiple(all, image, self->images[k], -overlap);
        add_multiple(all, direction, self->directions[k], -overlap);
    }
    return dot(all, image, image);
}

struct accuracy refine(struct refinement *self, double *solution)
{
    const struct lp *lp = &self->interior->form->lp;
    struct extent all = all_lines(self);
    double squares[MOST_REFINEMENTS], *residual = self->residual;
    int count = 0;
    copy_vector(residual + lp->columns, self->interior->row_residuals, lp->rows);
    multiply(self, solution, residual, residual);
    double norm = sqrt(dot(all, residual, residual)), earlier[2] = {INFINITY, INFINITY};
    bool is_in_rows = 2 * dot(columns_of(lp, all.threads), residual, residual) < square(norm);
    for (; norm > self->tolerated && norm < WORTHWHILE_DECAY * earlier[count % 2] &&
           count < MOST_REFINEMENTS;
         count++) {
        squares[count] = extend_basis(self, count, squares);
        double length = dot(all, residual, self->images[count]) / squares[count];
        if (!isfinite(length))
            break;
        add_multiple(all, solution, self->directions[count], length);
        add_multiple(all, residual, self->images[count], -length);
        earlier[count % 2] = norm;
        norm = sqrt(dot(all, residual, residual));
    }
    return (struct accuracy){error_of(self, norm), is_in_rows, count};
}
