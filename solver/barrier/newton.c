#include "barrier/newton.h"

/* The 1 / H of a fixed variable. */
#define IMMOVABLE 1e-40
#define LEAST_SQUARES_REGULARIZATION 1e-8
#define ROUNDING_OF_PIVOT 2e-16

/* The regularization changes by the first factor if refinement was slow, and by the second if it
 * failed. */
#define SMALL_CHANGE 4
#define LARGE_CHANGE 30
#define LEAST_REGULARIZATION 1e-16
#define MOST_OF_COLUMNS 1e-4
#define MOST_OF_ROWS 1e-8

bool newton_create(struct newton *self, const struct interior *interior,
                   const struct kernels *kernels, struct allotment allotment)
{
    const struct equality_form *form = interior->form;
    *self = (struct newton){.interior = interior};
    refinement_create(&self->refinement, &self->pool, interior, &self->ldl);
    if (self->pool.failed ||
        !ldl_create(&self->ldl, &form->by_rows, &form->by_columns, form->order, kernels) ||
        !blockers_create(&self->blockers, interior, &self->ldl, allotment))
        return false;
    fill_vector(ldl_weights(&self->ldl) + form->first_fixed, IMMOVABLE,
                form->lp.columns - form->first_fixed);
    return true;
}

void newton_free(struct newton *self)
{
    blockers_free(&self->blockers);
    ldl_free(&self->ldl);
    pool_free(&self->pool);
}

static void set_weights(const struct newton *self, struct range chunk, double least)
{
    const struct interior *interior = self->interior;
    double *weights = ldl_weights(&self->ldl);
    fill_vector(weights + chunk.begin, least, chunk.end - chunk.begin);
    for (int s = 0; s < SIDES; s++) {
        struct range own = on_side(&interior->form->sides[s], chunk);
        const double *w = interior->w[s], *z = interior->z[s];
#pragma omp simd
        for (int64_t j = own.begin; j < own.end; j++)
            weights[j] += z[j] / w[j];
    }
#pragma omp simd
    for (int64_t j = chunk.begin; j < chunk.end; j++)
        weights[j] = 1 / weights[j];
}

void newton_prepare(struct newton *self, struct regularization regularization)
{
    const struct interior *interior = self->interior;
    struct blocks blocks = blocks_of(interior->form->first_fixed);
    PARALLEL_FOR_BLOCKS(interior->threads, blocks.length)
    for (int k = 0; k < blocks.count; k++)
        FOR_CHUNKS (nth_block(blocks, k))
            set_weights(self, chunk, regularization.of_columns);
    ldl_set_diagonal(&self->ldl, NULL, regularization.of_rows, ROUNDING_OF_PIVOT,
                     interior->threads);
    refinement_prepare(&self->refinement, regularization);
    blockers_begin(&self->blockers);
}

void newton_prepare_least_squares(struct newton *self)
{
    const struct interior *interior = self->interior;
    parallel_fill(interior->threads, interior->form->first_fixed, ldl_weights(&self->ldl), 1);
    ldl_set_diagonal(&self->ldl, NULL, LEAST_SQUARES_REGULARIZATION, ROUNDING_OF_PIVOT,
                     interior->threads);
}

/* f = c - A'y - sum of sign aim / w. */
static void form_right_side(const struct interior *interior, const struct direction *direction,
                            struct range chunk, double *f)
{
    copy_vector(f + chunk.begin, interior->reduced_costs + chunk.begin, chunk.end - chunk.begin);
    for (int s = 0; s < SIDES; s++) {
        struct range own = on_side(&interior->form->sides[s], chunk);
        const double *w = interior->w[s], *aims = direction->aims[s];
        double sign = interior->form->sides[s].sign;
#pragma omp simd
        for (int64_t j = own.begin; j < own.end; j++)
            f[j] -= sign * aims[j] / w[j];
    }
}

static void take_aim(const struct newton *self, aim_rule *rule, const void *context,
                     const struct direction *direction, struct range chunk)
{
    const double *weights = ldl_weights(&self->ldl);
    for (int s = 0; rule && s < SIDES; s++)
        rule(context, s, on_side(&self->interior->form->sides[s], chunk), direction->aims[s]);
    form_right_side(self->interior, direction, chunk, direction->v);
#pragma omp simd
    for (int64_t j = chunk.begin; j < chunk.end; j++)
        direction->v[j] *= weights[j];
}

static struct reach reach_of(const struct newton *self, const struct direction *direction,
                             bool lacks_columns)
{
    const struct interior *interior = self->interior;
    struct blocks blocks = blocks_of(interior->form->lp.columns);
    struct reach parts[MAX_BLOCKS], whole = {0};
    PARALLEL_FOR_BLOCKS(interior->threads, equality_form_size(interior->form))
    for (int k = 0; k < blocks.count; k++) {
        struct reach part = {0};
        FOR_CHUNKS (nth_block(blocks, k)) {
            if (lacks_columns)
                ldl_solve_columns(&self->ldl, chunk, direction->v);
            reach_include(&part, interior, direction, chunk);
        }
        parts[k] = part;
    }
    for (int k = 0; k < blocks.count; k++)
        reach_join(&whole, &parts[k]);
    return whole;
}

struct reach newton_solve(struct newton *self, aim_rule *rule, const void *context,
                          const struct direction *direction)
{
    const struct interior *interior = self->interior;
    struct blocks blocks = blocks_of(interior->form->lp.columns);
    PARALLEL_FOR_BLOCKS(interior->threads, equality_form_size(interior->form))
    for (int k = 0; k < blocks.count; k++)
        FOR_CHUNKS (nth_block(blocks, k))
            take_aim(self, rule, context, direction, chunk);
    ldl_forward(&self->ldl, interior->row_residuals, direction->v, interior->threads);
    blockers_take_aim(&self->blockers, direction);
    ldl_backward(&self->ldl, direction->v, interior->threads);
    return reach_of(self, direction, true);
}

struct accuracy newton_refine(struct newton *self, const struct direction *direction,
                              struct reach *reach)
{
    const struct interior *interior = self->interior;
    struct refinement *refinement = &self->refinement;
    const struct pattern *pattern = &self->ldl.pattern;
    for (int32_t node = pattern->by_rows->lines; node < pattern->nodes; node++) {
        int32_t j = ~line_of_node(pattern, node);
        form_right_side(interior, direction, (struct range){j, j + 1}, refinement->residual);
    }
    struct accuracy accuracy = estimate_accuracy(refinement, direction->v);
    if (!(accuracy.error > 1))
        return accuracy;
    struct blocks blocks = blocks_of(interior->form->lp.columns);
    PARALLEL_FOR_BLOCKS(interior->threads, blocks.length)
    for (int k = 0; k < blocks.count; k++)
        FOR_CHUNKS (nth_block(blocks, k))
            form_right_side(interior, direction, chunk, refinement->residual);
    accuracy = refine(refinement, direction->v);
    *reach = reach_of(self, direction, false);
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
