/* The order of the reductions, and the upkeep of the matrix between rounds. */
#include "model/outliers.h"
#include "presolve/rewrite.h"

#include <stdlib.h>

enum {
    MOST_ROUNDS = 16,
    MOST_SWEEPS = 12,
    /* Rows are visited again while that takes no more than so many passes over the matrix. */
    MOST_ROW_PASSES = 4,
    FLAGS_PER_ENTRY = 64 /* that can be searched in the same time */
};

/* A sweep or a round is repeated while it removes this share of the rows and columns. */
#define SWEEP_PAYS 1e-3
#define ROUND_PAYS 1e-2

static void create_side(struct presolve *p, struct side *side, int32_t lines)
{
    side->kept = NEW_ARRAY(&p->pool, uint8_t, lines);
    side->dirty = NEW_ARRAY(&p->scratch, uint8_t, lines);
    side->lengths = NEW_ARRAY(&p->scratch, int32_t, lines);
    if (side->kept && side->dirty) {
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
    p->pool.threads = p->row_entries.threads = threads;
    p->lp = lp_create(&p->pool, lp->rows, lp->columns);
    create_side(p, &p->rows, lp->rows);
    create_side(p, &p->columns, lp->columns);
    p->rows.matrix = sparse_create(&p->row_entries, lp->rows, lp->columns, nonzeros);
    p->row_room = nonzeros;
    p->column_room = -1;
    p->row_magnitudes = NEW_ARRAY(scratch, double, lp->rows);
    p->replacements = NEW_ARRAY(scratch, int32_t, lp->columns);
    p->replacement_factors = NEW_ARRAY(scratch, double, lp->columns);
    p->positions = NEW_ARRAY(scratch, int64_t, lp->columns);
    p->dual_bounds.x = NEW_ARRAY(scratch, double, lp->rows);
    p->dual_bounds.y = NEW_ARRAY(scratch, double, lp->rows);
    p->visited_rows = NEW_ARRAY(scratch, uint8_t, lp->rows);
    if (p->pool.failed || scratch->failed || p->row_entries.failed) {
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
    PARALLEL_FOR(threads, lp->rows)
    for (int32_t i = 0; i < lp->rows; i++)
        p->row_magnitudes[i] =
            finite_or_zero(smaller(fabs(lp->row_lower[i]), fabs(lp->row_upper[i])));
    return p;
}

void presolve_keep_whole(struct presolve *p, const bool *is_integer)
{
    p->is_integer = is_integer;
}

static void count_lengths(struct side *side, int threads)
{
    PARALLEL_FOR(threads, side->matrix.lines)
    for (int32_t line = 0; line < side->matrix.lines; line++)
        side->lengths[line] = (int32_t)(side->matrix.starts[line + 1] - side->matrix.starts[line]);
}

/* Returns the work. */
static int64_t visit_dirty_rows(struct presolve *p)
{
    uint8_t *dirty = p->rows.dirty, *end = dirty + p->lp.rows;
    int64_t work = p->lp.rows / FLAGS_PER_ENTRY;
    for (uint8_t *flag = dirty; (flag = memchr(flag, true, (size_t)(end - flag))); flag++) {
        int32_t i = (int32_t)(flag - dirty);
        *flag = false;
        if (p->rows.kept[i] && (p->rows.lengths[i] != 1 || !reduce_singleton_row(p, i)))
            reduce_by_activity(p, i);
        work += 1 + p->rows.kept[i] * length_of(&p->rows.matrix, i);
    }
    return work;
}

/* A column that is fixed in one hour may force that of the next, and so on. Each link of such a
 * chain removes little, but if its rest stays, a tiny residual can grow along it. */
static void reduce_rows(struct presolve *p)
{
    int64_t left = MOST_ROW_PASSES * (entries_of(&p->rows.matrix) + p->lp.rows), before;
    do {
        before = p->removed;
        left -= visit_dirty_rows(p);
    } while (p->removed > before && left > 0);
}

static bool paid(const struct presolve *p, int64_t removed_before, double share)
{
    double left = (double)p->lp.rows + p->lp.columns - (double)p->removed;
    return (double)(p->removed - removed_before) > share * left;
}

/* Returns whether another is due. */
static bool sweep(struct presolve *p)
{
    int64_t before = p->removed;
    reduce_rows(p);
    reduce_dominated_columns(p);
    reduce_singleton_columns(p);
    bool repeats = paid(p, before, SWEEP_PAYS) && ++p->sweeps < MOST_SWEEPS;
    p->sweeps *= repeats;
    return repeats;
}

static bool transpose(struct presolve *p)
{
    int64_t entries = p->rows.matrix.starts[p->lp.rows];
    if (entries > p->column_room) {
        pool_free(&p->column_entries);
        p->column_entries.threads = p->threads;
        p->columns.matrix = sparse_create(&p->column_entries, p->lp.columns, p->lp.rows, entries);
        p->column_room = entries;
    }
    if (p->column_entries.failed)
        return false;
    sparse_transpose(&p->rows.matrix, &p->columns.matrix, p->threads);
    count_lengths(&p->rows, p->threads);
    count_lengths(&p->columns, p->threads);
    return true;
}

/* Doubleton equalities add no entries, and so go first. Returns whether either kind has paid. */
static bool substitute_and_rewrite(struct presolve *p, int64_t at_start)
{
    int64_t before = p->removed;
    if (!p->prefers_rows)
        reduce_doubleton_equalities(p);
    if (p->removed == before) {
        reduce_implied_free_columns(p);
        if (p->removed > before) {
            rewrite_with_rows(p);
            p->prefers_rows = false;
            return paid(p, before, ROUND_PAYS);
        }
    }
    if (p->removed > at_start)
        rewrite_with_columns(p);
    bool pays = paid(p, before, ROUND_PAYS);
    p->prefers_rows = !pays && p->removed > before;
    return pays || p->prefers_rows;
}

/* Returns whether the round has found anything to sweep up. */
static bool reduce_parallel_lines(struct presolve *p)
{
    int64_t before = p->removed;
    if (p->round < 2) {
        reduce_parallel_rows(p);
        reduce_parallel_columns(p);
    }
    return p->removed > before;
}

/* Modelling tools write bounds as long runs of rows. */
static void discard_removed_rows(const struct presolve *p)
{
    for (int32_t first = 0, end; first < p->lp.rows; first = end + 1) {
        for (end = first; end < p->lp.rows && !p->rows.kept[end];)
            end++;
        discard_contents(p->lp.row_lower + first, (size_t)(end - first) * sizeof(double));
        discard_contents(p->lp.row_upper + first, (size_t)(end - first) * sizeof(double));
    }
}

#define DISCARD_REST(array, count, capacity)                                                       \
    discard_contents((array) + (count), (size_t)((capacity) - (count)) * sizeof *(array))

static void keep_only_result(struct presolve *p)
{
    const struct sparse *rows = &p->rows.matrix;
    pool_free(&p->scratch);
    pool_free(&p->column_entries);
    if (p->failed)
        return;
    discard_removed_rows(p);
    DISCARD_REST(rows->indices, entries_of(rows), p->row_room);
    DISCARD_REST(rows->values, entries_of(rows), p->row_room);
    if (p->record_count == 0)
        return;
    DISCARD_REST(p->records, p->record_count, p->record_capacity);
    DISCARD_REST(p->rests, p->rest_count, p->rest_capacity);
    DISCARD_REST(p->entries, p->entry_count, p->entry_capacity);
}

bool presolve_advance(struct presolve *p, bool *done, int threads)
{
    p->threads = threads;
    *done = false;
    switch (p->stage) {
    case TRANSPOSES:
        p->removed_before_round = p->removed;
        p->stage = SWEEPS;
        return transpose(p);
    case SWEEPS:
    case SWEEPS_AGAIN:
        p->stage += !sweep(p);
        break;
    case SEEKS_PARALLEL_LINES:
        p->stage = reduce_parallel_lines(p) ? SWEEPS_AGAIN : SUBSTITUTES;
        break;
    case SUBSTITUTES:
        p->stage = TRANSPOSES;
        *done = !substitute_and_rewrite(p, p->removed_before_round) || ++p->round == MOST_ROUNDS;
    }
    if (*done)
        keep_only_result(p);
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

static struct record first_part(const struct presolve *p, int64_t index)
{
    struct record record = {0};
    memcpy(&record, &p->records[index], SHORT_RECORD);
    return record;
}

static void add_rest(struct record *record, const struct presolve *p, int64_t index)
{
    memcpy((char *)record + SHORT_RECORD, &p->rests[index], sizeof *p->rests);
}

void presolve_forward(const struct presolve *p, struct point point)
{
    for (int64_t k = 0, rest = 0; k < p->record_count; k++) {
        struct record record = first_part(p, k);
        if (record.is_long)
            add_rest(&record, p, rest++);
        if (record.kind->forward)
            record.kind->forward(&record, point);
    }
}

static void undo_all(const struct presolve *p, struct solution solution)
{
    int64_t first_entry = p->entry_count, rest = p->rest_count;
    for (int64_t k = p->record_count - 1; k >= 0; k--) {
        struct record record = first_part(p, k);
        if (record.is_long)
            add_rest(&record, p, --rest);
        first_entry -= record.length;
        record.kind->undo(&record, p->entries + first_entry, &solution);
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
    pool_free(&p->row_entries);
    pool_free(&p->column_entries);
}

void presolve_free(struct presolve *p)
{
    if (!p)
        return;
    presolve_release(p);
    free(p->records);
    free(p->rests);
    free(p->entries);
    free(p);
}
