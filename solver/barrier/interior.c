#include "barrier/interior.h"

struct direction direction_create(struct pool *pool, const struct equality_form *form)
{
    struct direction made = {
        .v = NEW_ARRAY(pool, double, (int64_t)form->lp.columns + form->lp.rows)};
    made.y = made.v ? made.v + form->lp.columns : NULL;
    for (int s = 0; s < SIDES; s++)
        made.aims[s] = NEW_ARRAY(pool, double, form->sides[s].variables.end);
    made.fastest = pool_allocate(pool, form->lp.columns / CHUNK + 1, sizeof *made.fastest);
    return made;
}

bool interior_create(struct interior *self, const struct equality_form *form,
                     struct data_norms norms)
{
    struct pool *pool = &self->pool;
    *self = (struct interior){form, .norms = norms, .threads = 1};
    self->point = point_create(pool, &form->lp);
    for (int s = 0; s < SIDES; s++) {
        self->w[s] = NEW_ARRAY(pool, double, form->sides[s].variables.end);
        self->z[s] = NEW_ARRAY(pool, double, form->sides[s].variables.end);
    }
    self->row_residuals = NEW_ARRAY(pool, double, form->lp.rows);
    self->reduced_costs = NEW_ARRAY(pool, double, form->lp.columns);
    return !pool->failed;
}

void interior_free(struct interior *self)
{
    pool_free(&self->pool);
}

struct move {
    const struct interior *interior;
    const struct direction *direction; /* NULL to stay */
    struct lengths lengths;
};

/* Of v and w, the smaller has the more digits, and the other follows it. */
static void move_variables(const struct move *move, struct range chunk)
{
    const struct interior *self = move->interior;
    const double *dv = move->direction->v;
    double *v = self->point.x, primal = move->lengths.primal, dual = move->lengths.dual;
#pragma omp simd
    for (int64_t j = chunk.begin; j < chunk.end; j++)
        v[j] += primal * dv[j];
    for (int s = 0; s < SIDES; s++) {
        struct bound_side side = self->form->sides[s];
        struct range own = on_side(&side, chunk);
        const double *aims = move->direction->aims[s];
        double *w = self->w[s], *z = self->z[s];
#pragma omp simd
        for (int64_t j = own.begin; j < own.end; j++) {
            double dw = side.sign * dv[j], distance = w[j] + primal * dw;
            double value = v[j], bound = side.bounds[j];
            z[j] += dual * move_of_multiplier(w[j], z[j], dw, aims[j]);
            w[j] = distance <= fabs(value) ? distance : side.sign * (value - bound);
            v[j] = distance <= fabs(value) ? bound + side.sign * distance : value;
        }
    }
}

enum {
    PARTNERS,
    SQUARES,
    WEIGHTED,
    WORTH,     /* the residuals times their partners */
    VIOLATION, /* the squares of the residuals in the source's units */
    DUAL_OBJECTIVE,
    PRIMAL_OBJECTIVE,
    PRODUCTS
};

/* Takes the multipliers from the residuals, which begin at the chunk's first variable. */
static void measure_bounds(const struct interior *self, struct range chunk, double *residuals,
                           double sums[MAX_SUMS])
{
    double dual = 0, products = 0;
    for (int s = 0; s < SIDES; s++) {
        struct bound_side side = self->form->sides[s];
        struct range own = on_side(&side, chunk);
        const double *w = self->w[s], *z = self->z[s];
#pragma omp simd reduction(+ : dual, products)
        for (int64_t j = own.begin; j < own.end; j++) {
            residuals[j - chunk.begin] -= side.sign * z[j];
            dual += side.sign * z[j] * side.bounds[j];
            products += w[j] * z[j];
        }
    }
    for (int64_t j = more(chunk.begin, self->form->first_fixed); j < chunk.end; j++) {
        dual += self->reduced_costs[j] * self->point.x[j];
        residuals[j - chunk.begin] = 0;
    }
    sums[DUAL_OBJECTIVE] += dual;
    sums[PRODUCTS] += products;
}

/* `data` is c or b. Returns its product with the partners. */
static inline double measure_residuals(const double *residuals, const double *partners,
                                       const double *data, const double *units, bool are_costs,
                                       int64_t count, double sums[MAX_SUMS])
{
    double magnitudes = 0, squares = 0, weighted = 0, worth = 0, violation = 0, objective = 0;
#pragma omp simd reduction(+ : magnitudes, squares, weighted, worth, violation, objective)
    for (int64_t k = 0; k < count; k++) {
        magnitudes += fabs(partners[k]);
        squares += square(residuals[k]);
        weighted += square(residuals[k] * partners[k]);
        worth += fabs(residuals[k] * partners[k]);
        violation += square(are_costs ? residuals[k] / units[k] : residuals[k] * units[k]);
        objective += data[k] * partners[k];
    }
    sums[PARTNERS] += magnitudes;
    sums[SQUARES] += squares;
    sums[WEIGHTED] += weighted;
    sums[WORTH] += worth;
    sums[VIOLATION] += violation;
    return objective;
}

static void pass_over_columns(const void *context, int64_t begin, int64_t end,
                              double sums[MAX_SUMS])
{
    const struct move *move = context;
    const struct interior *self = move->interior;
    const struct equality_form *form = self->form;
    double residuals[CHUNK] = {0};
    FOR_CHUNKS (((struct range){begin, end})) {
        int64_t first = chunk.begin;
        if (move->direction)
            move_variables(move, chunk);
        for (int32_t j = (int32_t)first; j < chunk.end; j++)
            residuals[j - first] = self->reduced_costs[j] =
                form->lp.cost[j] - line_product(&form->by_columns, j, self->point.y);
        measure_bounds(self, chunk, residuals, sums);
        sums[PRIMAL_OBJECTIVE] +=
            measure_residuals(residuals, self->point.x + first, form->lp.cost + first,
                              form->units.x + first, true, chunk.end - first, sums);
    }
}

static void pass_over_rows(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const struct interior *self = context;
    const struct equality_form *form = self->form;
    for (int32_t i = (int32_t)begin; i < end; i++)
        self->row_residuals[i] =
            form->lp.row_lower[i] - line_product(&form->by_rows, i, self->point.x);
    sums[DUAL_OBJECTIVE] = measure_residuals(self->row_residuals + begin, self->point.y + begin,
                                             form->lp.row_lower + begin, form->units.y + begin,
                                             false, end - begin, sums);
}

static struct errors errors_from(const struct interior *self, const double columns[MAX_SUMS],
                                 const double rows[MAX_SUMS])
{
    const struct equality_form *form = self->form;
    struct data_norms norms = self->norms;
    double unit = form->objective_unit, offset = norms.offset + form->lp.offset;
    double primal = unit * columns[PRIMAL_OBJECTIVE];
    double dual = unit * (columns[DUAL_OBJECTIVE] + rows[DUAL_OBJECTIVE]);
    struct errors errors = {
        .primal_objective = offset + primal,
        .dual_objective = offset + dual,
        .primal = sqrt(rows[VIOLATION]) / (1 + norms.bounds),
        .dual = unit * sqrt(columns[VIOLATION]) / (1 + norms.costs),
        .gap = relative_gap(offset + primal, offset + dual),
        .row_complementarity = unit * (columns[WORTH] + rows[WORTH] + columns[PRODUCTS]),
        .objective_size = objective_size(form->lp.offset - norms.fixed_cost + primal, norms),
        .absolute =
            sqrt(rows[VIOLATION] + square(unit) * columns[VIOLATION] + square(primal - dual))};
    errors.absolute = isfinite(errors.absolute + self->mu) ? errors.absolute : NAN;
    return errors;
}

void interior_move(struct interior *self, const struct direction *direction, struct lengths lengths)
{
    const struct lp *lp = &self->form->lp;
    double columns[MAX_SUMS], rows[MAX_SUMS];
    if (direction) {
        PARALLEL_FOR(self->threads, lp->rows)
        for (int32_t i = 0; i < lp->rows; i++)
            self->point.y[i] += lengths.dual * direction->y[i];
    }
    parallel_sums(columns_of(lp, self->threads), pass_over_columns,
                  &(struct move){self, direction, lengths}, columns);
    parallel_sums(rows_of(lp, self->threads), pass_over_rows, self, rows);
    self->mu = columns[PRODUCTS] / (double)more(1, count_bounds(self->form));
    self->of_columns = (struct exposure){columns[PARTNERS], columns[SQUARES], columns[WEIGHTED]};
    self->of_rows = (struct exposure){rows[PARTNERS], rows[SQUARES], rows[WEIGHTED]};
    self->errors = errors_from(self, columns, rows);
}

void interior_measure(struct interior *self)
{
    interior_move(self, NULL, (struct lengths){0});
}
