#include "linear/lu/lu.h"

#include "support/numeric.h"

enum {
    WORK_PER_PIECE = 20000000,
    /* Rounding errors grow with the updates, the faster the more of B they replace. */
    FEWEST_UPDATES = 100,
    ROWS_PER_UPDATE = 10
};

bool lu_create(struct lu *lu, const struct sparse *matrix, int32_t most_candidates)
{
    int32_t rows = matrix->width;
    int64_t entries = matrix->starts[matrix->lines];
    *lu = (struct lu){matrix,
                      rows,
                      FEWEST_UPDATES + rows / ROWS_PER_UPDATE,
                      .most_entries = INT32_MAX,
                      .most_room = entries,
                      .added_room = entries,
                      .most_added = INT32_MAX};
    int32_t slots = rows + lu->most_updates;
    struct pool *pool = &lu->pool;
    triangle_create(&lu->lower, pool, slots);
    triangle_create(&lu->upper, pool, slots);
    lu->reciprocals = NEW_ARRAY(pool, double, slots);
    lu->slot_rows = NEW_ARRAY(pool, int32_t, slots);
    lu->slot_columns = NEW_ARRAY(pool, int32_t, slots);
    lu->retirements = NEW_ARRAY(pool, struct retirement, slots);
    lu->row_slots = NEW_ARRAY(pool, int32_t, rows);
    lu->column_slots = NEW_ARRAY(pool, int32_t, matrix->lines);
    lu->sweep.values = NEW_ARRAY(pool, double, slots);
    lu->sweep.marks = marks_create(pool, slots);
    lu->spike = sparse_vector_create(pool, slots);
    lu->eliminator = sparse_vector_create(pool, slots);
    lu->halfway = sparse_vector_create(pool, slots);
    lu->elimination = (struct elimination){
        matrix, .rows = rows, .row_slots = lu->row_slots, .pivots = lu->reciprocals,
        .column_slots = NEW_ARRAY(pool, int32_t, most_candidates)};
    singletons_create(&lu->singletons, pool, rows, most_candidates);
    markowitz_create(&lu->active, pool, rows, most_candidates);
    return !pool->failed;
}

void lu_free(struct lu *lu)
{
    triangle_free(&lu->lower);
    triangle_free(&lu->upper);
    singletons_free(&lu->singletons);
    markowitz_free(&lu->active);
    dense_free(&lu->dense);
    pool_free(&lu->pool);
}

static void fill_with_minus_one(int32_t *numbers, int32_t count)
{
    memset(numbers, -1, (size_t)count * sizeof *numbers);
}

void lu_begin(struct lu *lu, const int32_t *candidates, int32_t count, struct pivot_rule rule)
{
    struct elimination *e = &lu->elimination;
    e->candidates = candidates;
    e->columns = count;
    e->rule = rule;
    e->lower = &lu->lower.transposed;
    e->upper = &lu->upper.transposed;
    e->lower->count = e->upper->count = 0;
    e->work = 0;
    fill_with_minus_one(e->row_slots, e->rows);
    fill_with_minus_one(e->column_slots, count);
    lu->stage = LU_SINGLETONS;
    lu->room = lu->matrix->starts[lu->matrix->lines];
}

static void place_column(struct lu *lu, int32_t column, int32_t slot)
{
    lu->column_slots[column] = slot;
    lu->slot_columns[slot] = column;
}

/* A row without a pivot takes its unit column, which the earlier pivots leave as it is. */
static bool finish(struct lu *lu)
{
    struct elimination *e = &lu->elimination;
    const struct sparse *matrix = lu->matrix;
    lu->first_filled = e->lower->count;
    fill_with_minus_one(lu->column_slots, matrix->lines);
    for (int32_t c = 0; c < e->columns; c++)
        if (e->column_slots[c] >= 0)
            place_column(lu, e->candidates[c], e->column_slots[c]);
    for (int32_t i = 0; i < lu->rows; i++) {
        if (lu->row_slots[i] == UNPIVOTED) {
            int32_t slot = lu->row_slots[i] = e->lower->count, unit = matrix->lines - lu->rows + i;
            place_column(lu, unit, slot);
            e->pivots[slot] = matrix->values[matrix->starts[unit]];
            if (!lists_open(e->lower, 0) || !lists_open(e->upper, 0))
                return false;
        }
        lu->slot_rows[lu->row_slots[i]] = i;
    }
    for (int32_t slot = 0; slot < lu->rows; slot++)
        lu->reciprocals[slot] = 1 / e->pivots[slot];
    e->work += 6 * ((int64_t)lists_entries(e->lower) + lists_entries(e->upper));
    lu->factor_work = e->work;
    lu->sweep.work_in_added_lines = 0;
    return triangle_finish(&lu->lower, e->row_slots) &&
           triangle_finish(&lu->upper, e->column_slots);
}

/* Returns whether nothing is left to eliminate. */
static bool eliminate_more(struct lu *lu)
{
    struct elimination *e = &lu->elimination;
    if (lu->stage == LU_DENSE)
        return dense_step(&lu->dense, e);
    if (lu->stage == LU_SINGLETONS) {
        eliminate_singletons(&lu->singletons, e);
        markowitz_load(&lu->active, e, &lu->singletons);
        lu->stage = LU_MARKOWITZ;
    } else if (is_worth_a_dense_block(&lu->active)) {
        dense_load(&lu->dense, e, &lu->active);
        lu->stage = LU_DENSE;
    } else {
        markowitz_step(&lu->active, e);
    }
    return lu->active.entries == 0;
}

static int64_t entries_foreseen(const struct lu *lu)
{
    const struct markowitz *active = &lu->active;
    int64_t left = is_worth_a_dense_block(active)
                       ? (int64_t)active->rows.count * active->columns.count
                       : active->entries;
    return left + lists_entries(&lu->lower.transposed) + lists_entries(&lu->upper.transposed);
}

enum lu_progress lu_factor(struct lu *lu)
{
    struct elimination *e = &lu->elimination;
    int64_t began = e->work, entries = 0;
    enum lu_progress progress = LU_WORKING;
    while (progress == LU_WORKING && e->work - began < WORK_PER_PIECE && entries <= lu->room) {
        bool is_complete = eliminate_more(lu);
        entries = e->failed || is_complete ? 0 : entries_foreseen(lu);
        progress = e->failed                    ? LU_NO_MEMORY
                   : is_complete                ? (finish(lu) ? LU_DONE : LU_NO_MEMORY)
                   : entries > lu->most_entries ? LU_TOO_LARGE
                                                : LU_WORKING;
    }
    if (progress == LU_WORKING && entries > lu->room) {
        lu->room = fewer(entries + entries / 2, lu->most_entries);
        lu->most_room = more(lu->most_room, lu->room);
    }
    lu->sweep.work += e->work - began;
    return progress;
}

static void load(struct lu *lu, const struct sparse_vector *vector, const int32_t *slots,
                 double factor)
{
    for (int32_t k = 0; k < vector->count; k++)
        sweep_add(&lu->sweep, slots[vector->indices[k]], factor * vector->values[k]);
    lu->sweep.work += 2 * (int64_t)vector->count;
}

static void solve(struct lu *lu, const struct sparse_vector *by_row, struct sparse_vector *halfway,
                  struct sparse_vector *out)
{
    load(lu, by_row, lu->row_slots, 1);
    sweep_forward(&lu->lower, NULL, &lu->sweep, halfway);
    if (out)
        sweep_backward(&lu->upper, lu->reciprocals, lu->slot_columns, &lu->sweep, out);
    else
        sweep_clear(&lu->sweep, halfway, lu->upper.lines.count);
}

static void solve_transposed(struct lu *lu, const struct sparse_vector *by_column,
                             struct sparse_vector *halfway, struct sparse_vector *out)
{
    load(lu, by_column, lu->column_slots, 1);
    sweep_forward(&lu->upper, lu->reciprocals, &lu->sweep, halfway);
    if (out)
        sweep_backward(&lu->lower, NULL, lu->slot_rows, &lu->sweep, out);
    else
        sweep_clear(&lu->sweep, halfway, lu->upper.lines.count);
}

void lu_solve(struct lu *lu, const struct sparse_vector *by_row, struct sparse_vector *out)
{
    solve(lu, by_row, &lu->halfway, out);
}

void lu_solve_transposed(struct lu *lu, const struct sparse_vector *by_column,
                         struct sparse_vector *out)
{
    solve_transposed(lu, by_column, &lu->halfway, out);
}

void lu_add_to_right_side(struct lu *lu, const struct sparse_vector *by_row, double factor)
{
    load(lu, by_row, lu->row_slots, factor);
}

void lu_solve_entering(struct lu *lu, int32_t column, struct sparse_vector *out)
{
    const struct sparse *matrix = lu->matrix;
    int64_t begin = matrix->starts[column];
    struct sparse_vector entries = {(int32_t)(matrix->starts[column + 1] - begin),
                                    matrix->indices + begin, matrix->values + begin};
    solve(lu, &entries, &lu->spike, out);
}

void lu_solve_leaving(struct lu *lu, int32_t column, struct sparse_vector *out)
{
    solve_transposed(lu, &(struct sparse_vector){1, &column, &(double){1}}, &lu->eliminator, out);
}

double lu_pivot(struct lu *lu)
{
    const struct sparse_vector *spike = &lu->spike, *eliminator = &lu->eliminator;
    double *values = lu->sweep.values, sum = 0;
    for (int32_t k = 0; k < eliminator->count; k++)
        values[eliminator->indices[k]] = eliminator->values[k];
    for (int32_t k = 0; k < spike->count; k++)
        sum += spike->values[k] * values[spike->indices[k]];
    for (int32_t k = 0; k < eliminator->count; k++)
        values[eliminator->indices[k]] = 0;
    return sum;
}

static int64_t added_entries(const struct lu *lu)
{
    return (int64_t)lu->lower.link_count + lu->upper.link_count;
}

/* With w = U' \ e for the retired slot p, the new element of L \ b is w'(L \ b) / w_p, to which the
 * old columns of U add nothing, and the spike adds pivot / w_p. */
bool lu_replace(struct lu *lu, int32_t leaving, int32_t entering, double pivot)
{
    struct sparse_vector *spike = &lu->spike, *eliminator = &lu->eliminator;
    int32_t retired = lu->column_slots[leaving], slot = lu->upper.lines.count, kept = 0;
    double factor = -1 / lu->reciprocals[retired];
    for (int32_t k = 0; k < eliminator->count; k++)
        eliminator->values[k] *= factor;
    lu->retirements[slot] = (struct retirement){retired, leaving, lu->reciprocals[retired]};
    lu->reciprocals[slot] = lu->reciprocals[retired] / pivot;
    lu->reciprocals[retired] = 0;
    lu->slot_columns[retired] = lu->column_slots[leaving] = lu->slot_rows[slot] = -1;
    place_column(lu, entering, slot);
    for (int32_t k = 0; k < spike->count; k++) {
        spike->indices[kept] = spike->indices[k];
        spike->values[kept] = spike->values[k];
        kept += lu->reciprocals[spike->indices[k]] != 0;
    }
    spike->count = kept;
    lu->sweep.work += 6 * ((int64_t)kept + eliminator->count);
    int64_t added = added_entries(lu) + kept + eliminator->count;
    lu->added_room = added > lu->added_room ? added + added / 4 : lu->added_room;
    return triangle_add_line(&lu->lower, eliminator) && triangle_add_line(&lu->upper, spike);
}

void lu_take_back(struct lu *lu)
{
    int32_t slot = lu->upper.lines.count - 1;
    struct retirement retired = lu->retirements[slot];
    lu->column_slots[lu->slot_columns[slot]] = -1;
    place_column(lu, retired.column, retired.slot);
    lu->reciprocals[retired.slot] = retired.reciprocal;
    triangle_remove_line(&lu->lower);
    triangle_remove_line(&lu->upper);
}

/* The solves' extra work grows steadily, so the average is least when its sum reaches that. */
bool lu_is_stale(const struct lu *lu, int64_t other_work)
{
    return lu_updates(lu) >= lu->most_updates ||
           lu->upper.lines.count == lu->rows + lu->most_updates ||
           added_entries(lu) > lu->most_added ||
           lu->sweep.work_in_added_lines > lu->factor_work + other_work;
}

bool lu_is_mostly_filling(const struct lu *lu)
{
    const int32_t *starts = lu->lower.lines.starts;
    return starts[lu->rows] - starts[lu->first_filled] > starts[lu->first_filled];
}

int64_t lu_take_work(struct lu *lu)
{
    int64_t work = lu->sweep.work;
    lu->sweep.work = 0;
    return work;
}
