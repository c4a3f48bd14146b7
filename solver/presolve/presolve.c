/* The order of the reductions, and the upkeep of the matrix between rounds. */
#include "presolve/reduction.h"

#include "model/outliers.h"

#include <stdlib.h>

enum {
    MOST_ROUNDS = 12,
    MOST_SWEEPS = 12
};

/* A sweep or a round is repeated while it removes this share of the rows and columns. */
#define SWEEP_PAYS 1e-3
#define ROUND_PAYS 1e-2

static void create_side(struct side *side, struct pool *pool, int32_t lines, int32_t width,
                        int64_t nonzeros)
{
    side->matrix = sparse_create(pool, lines, width, nonzeros);
    side->kept = NEW_ARRAY(pool, uint8_t, lines);
    side->dirty = NEW_ARRAY(pool, uint8_t, lines);
    side->lengths = NEW_ARRAY(pool, int32_t, lines);
    if (!pool->failed) {
        memset(side->kept, true, (size_t)lines);
        memset(side->dirty, true, (size_t)lines);
    }
}

static double least_penalty(const struct lp *lp, const double *column_units)
{
    struct histogram costs = {0};
    for (int32_t j = 0; j < lp->columns; j++)
        histogram_add_cost(&costs, lp->cost[j], lp->column_lower[j], lp->column_upper[j],
                           column_units[j]);
    return outlier_threshold(&costs, columns_of(lp, 1));
}

struct presolve *presolve_create(const struct lp *lp, const struct sparse *rows,
                                 const double *column_units, const double *row_allowances,
                                 int threads)
{
    struct presolve *p = calloc(1, sizeof *p);
    if (!p)
        return NULL;
    int64_t nonzeros = rows->starts[rows->lines];
    struct pool *scratch = &p->scratch;
    p->lp = lp_create(&p->pool, lp->rows, lp->columns);
    create_side(&p->rows, &p->pool, lp->rows, lp->columns, nonzeros);
    create_side(&p->columns, &p->pool, lp->columns, lp->rows, 0);
    p->columns.matrix = sparse_create(scratch, lp->columns, lp->rows, nonzeros);
    p->row_magnitudes = NEW_ARRAY(scratch, double, lp->rows);
    p->replacements = NEW_ARRAY(scratch, int32_t, lp->columns);
    p->replacement_factors = NEW_ARRAY(scratch, double, lp->columns);
    p->positions = NEW_ARRAY(scratch, int64_t, lp->columns);
    p->dual_bounds.x = NEW_ARRAY(scratch, double, lp->rows);
    p->dual_bounds.y = NEW_ARRAY(scratch, double, lp->rows);
    p->visited_rows = NEW_ARRAY(scratch, uint8_t, lp->rows);
    if (p->pool.failed || scratch->failed) {
        presolve_free(p);
        return NULL;
    }
    p->column_units = column_units;
    p->row_allowances = row_allowances;
    p->least_penalty = least_penalty(lp, column_units);
    p->lp.offset = lp->offset;
    copy_vector(p->lp.cost, lp->cost, lp->columns);
    point_copy(lp, (struct point){p->lp.column_lower, p->lp.row_lower},
               (struct point){lp->column_lower, lp->row_lower}, threads);
    point_copy(lp, (struct point){p->lp.column_upper, p->lp.row_upper},
               (struct point){lp->column_upper, lp->row_upper}, threads);
    memcpy(p->rows.matrix.starts, rows->starts, ((size_t)lp->rows + 1) * sizeof *rows->starts);
    memcpy(p->rows.matrix.indices, rows->indices, (size_t)nonzeros * sizeof *rows->indices);
    parallel_copy(threads, nonzeros, p->rows.matrix.values, rows->values);
    for (int32_t i = 0; i < lp->rows; i++)
        p->row_magnitudes[i] =
            finite_or_zero(smaller(fabs(lp->row_lower[i]), fabs(lp->row_upper[i])));
    return p;
}

/* Rewrites entries [from, end) at `to`, without removed columns and with replacements applied.
 * Returns the new end. */
static int64_t compact_row(struct presolve *p, int64_t from, int64_t end, int64_t to)
{
    struct sparse *matrix = &p->rows.matrix;
    int64_t begin = to;
    bool merged = false;
    for (int64_t k = from; k < end; k++) {
        struct entry entry = entry_at(&p->rows, k);
        int32_t replacement = p->replacements[entry.index];
        if (replacement > 0)
            entry =
                (struct entry){replacement - 1, entry.value * p->replacement_factors[entry.index]};
        if (!p->columns.kept[entry.index])
            continue;
        if (replacement != 0) {
            int64_t earlier = p->positions[entry.index];
            if (earlier >= begin && earlier < to && matrix->indices[earlier] == entry.index) {
                matrix->values[earlier] = difference(matrix->values[earlier], -entry.value);
                merged = true;
                continue;
            }
            p->positions[entry.index] = to;
            p->columns.dirty[entry.index] = true;
        }
        matrix->indices[to] = entry.index;
        matrix->values[to++] = entry.value;
    }
    if (!merged)
        return to;
    int64_t kept = begin;
    for (int64_t k = begin; k < to; k++) {
        matrix->indices[kept] = matrix->indices[k];
        matrix->values[kept] = matrix->values[k];
        kept += matrix->values[k] != 0;
    }
    return kept;
}

static void compact(struct presolve *p)
{
    int64_t *starts = p->rows.matrix.starts, from = 0;
    for (int32_t i = 0; i < p->lp.rows; i++) {
        int64_t end = starts[i + 1];
        starts[i + 1] = p->rows.kept[i] ? compact_row(p, from, end, starts[i]) : starts[i];
        from = end;
    }
    memset(p->replacements, 0, (size_t)p->lp.columns * sizeof *p->replacements);
}

static void count_lengths(struct side *side)
{
    for (int32_t line = 0; line < side->matrix.lines; line++)
        side->lengths[line] = (int32_t)(side->matrix.starts[line + 1] - side->matrix.starts[line]);
}

static void reduce_rows(struct presolve *p)
{
    for (int32_t i = 0; i < p->lp.rows; i++) {
        if (!p->rows.kept[i] || !p->rows.dirty[i])
            continue;
        p->rows.dirty[i] = false;
        if (p->rows.lengths[i] != 1 || !reduce_singleton_row(p, i))
            reduce_by_activity(p, i);
    }
}

static bool paid(const struct presolve *p, int64_t removed_before, double share)
{
    double left = (double)p->lp.rows + p->lp.columns - (double)p->removed;
    return (double)(p->removed - removed_before) > share * left;
}

static void sweep(struct presolve *p)
{
    for (int count = 0; count < MOST_SWEEPS; count++) {
        int64_t before = p->removed;
        reduce_rows(p);
        reduce_dominated_columns(p);
        reduce_singleton_columns(p);
        if (!paid(p, before, SWEEP_PAYS))
            return;
    }
}

bool presolve_round(struct presolve *p, bool *done, int threads)
{
    p->threads = threads;
    int64_t at_start = p->removed;
    sparse_transpose(&p->rows.matrix, &p->columns.matrix, threads);
    count_lengths(&p->rows);
    count_lengths(&p->columns);
    sweep(p);
    int64_t after_sweep = p->removed;
    if (p->round < 2) {
        reduce_parallel_rows(p);
        reduce_parallel_columns(p);
    }
    if (p->removed > after_sweep)
        sweep(p);
    int64_t before_doubletons = p->removed;
    reduce_doubleton_equalities(p);
    if (p->removed > at_start)
        compact(p);
    *done = ++p->round == MOST_ROUNDS || !paid(p, before_doubletons, ROUND_PAYS);
    if (*done)
        pool_free(&p->scratch);
    return !p->failed;
}

struct lp_part presolve_reduced(const struct presolve *p)
{
    return (struct lp_part){&p->lp, &p->rows.matrix, p->rows.kept, .kept_columns = p->columns.kept};
}

struct suspect presolve_suspect_row(const struct presolve *p)
{
    return p->suspect_row;
}

struct suspect presolve_suspect_column(const struct presolve *p)
{
    return p->suspect_column;
}

void presolve_forward(const struct presolve *p, struct point point)
{
    for (int64_t k = 0; k < p->record_count; k++)
        if (p->records[k].kind->forward)
            p->records[k].kind->forward(&p->records[k], point);
}

static void undo_all(const struct presolve *p, struct solution solution)
{
    int64_t first_entry = p->entry_count;
    for (int64_t k = p->record_count - 1; k >= 0; k--) {
        first_entry -= p->records[k].length;
        p->records[k].kind->undo(&p->records[k], p->entries + first_entry, &solution);
    }
}

void postsolve(const struct presolve *p, struct point point, double *reduced_costs, bool ray)
{
    undo_all(p, (struct solution){point.x, point.y, reduced_costs, .ray = ray});
}

void postsolve_vertex(const struct presolve *p, struct point point, double *reduced_costs,
                      struct basis basis)
{
    undo_all(p, (struct solution){point.x, point.y, reduced_costs, .basis = basis});
}

void presolve_release(struct presolve *p)
{
    pool_free(&p->pool);
    pool_free(&p->scratch);
}

void presolve_free(struct presolve *p)
{
    if (!p)
        return;
    presolve_release(p);
    free(p->records);
    free(p->entries);
    free(p);
}
