#include "linear/lu/markowitz.h"

#include "support/numeric.h"

#include <stdlib.h>

enum {
    LINES_SEARCHED = 4,
    SPARE_ROOM = 4,
    WORK_PER_LINE = 30
};

void markowitz_create(struct markowitz *active, struct pool *pool, int32_t rows,
                      int32_t most_columns)
{
    int64_t longest = more(rows, most_columns);
    *active = (struct markowitz){.largest = NEW_ARRAY(pool, double, most_columns)};
    active->rows.lines = NEW_ARRAY(pool, struct active_line, rows);
    active->rows.first_of_length = NEW_ARRAY(pool, int32_t, longest + 1);
    active->columns.lines = NEW_ARRAY(pool, struct active_line, most_columns);
    active->columns.first_of_length = NEW_ARRAY(pool, int32_t, longest + 1);
    active->multipliers = NEW_ARRAY(pool, double, rows);
    active->places = NEW_ARRAY(pool, int32_t, rows);
    active->last_updated = NEW_ARRAY(pool, int32_t, (int64_t)rows + 1);
}

void markowitz_free(struct markowitz *active)
{
    free(active->rows.indices);
    free(active->columns.indices);
    free(active->columns.values);
}

/* A line is listed under its length, unless that is 0 or is about to change. */
static void list_line(struct active_side *side, int32_t index)
{
    struct active_line *line = &side->lines[index];
    if (line->length == 0)
        return;
    line->previous = -1;
    line->next = side->first_of_length[line->length];
    if (line->next >= 0)
        side->lines[line->next].previous = index;
    side->first_of_length[line->length] = index;
    side->count++;
}

static void unlist_line(struct active_side *side, int32_t index)
{
    const struct active_line *line = &side->lines[index];
    if (line->previous >= 0)
        side->lines[line->previous].next = line->next;
    else
        side->first_of_length[line->length] = line->next;
    if (line->next >= 0)
        side->lines[line->next].previous = line->previous;
    side->count--;
}

/* Moves the line to the end of the storage, where it gets room for `length` entries and more. */
static bool move_line(struct active_side *side, bool has_values, struct active_line *line,
                      int32_t length)
{
    int32_t room = (int32_t)fewer(INT32_MAX, (int64_t)length + length / 2 + SPARE_ROOM);
    if (!RESERVE(side->indices, side->index_capacity, side->used + room) ||
        (has_values && !RESERVE(side->values, side->value_capacity, side->used + room)))
        return false;
    for (int32_t k = 0; k < line->length; k++)
        side->indices[side->used + k] = side->indices[line->start + k];
    for (int32_t k = 0; has_values && k < line->length; k++)
        side->values[side->used + k] = side->values[line->start + k];
    line->start = side->used;
    line->room = room;
    side->used += room;
    return true;
}

static bool add_to_row(struct active_side *rows, int32_t row, int32_t column)
{
    struct active_line *line = &rows->lines[row];
    if (line->length == line->room && !move_line(rows, false, line, line->length + 1))
        return false;
    rows->indices[line->start + line->length++] = column;
    return true;
}

/* Returns the number of entries that it has looked at. */
static int32_t remove_from_row(struct active_side *rows, int32_t row, int32_t column)
{
    struct active_line *line = &rows->lines[row];
    int32_t *indices = rows->indices + line->start, k = 0;
    while (indices[k] != column)
        k++;
    indices[k] = indices[--line->length];
    return k;
}

static int64_t find_in_column(const struct active_side *columns, int32_t column, int32_t row)
{
    int64_t k = columns->lines[column].start;
    while (columns->indices[k] != row)
        k++;
    return k;
}

static void remove_from_column(struct active_side *columns, struct active_line *line, int64_t at)
{
    int64_t last = line->start + --line->length;
    columns->indices[at] = columns->indices[last];
    columns->values[at] = columns->values[last];
}

static bool load_column(struct markowitz *active, const struct elimination *e, int32_t column,
                        int32_t length)
{
    const struct sparse *matrix = e->matrix;
    struct active_side *columns = &active->columns;
    struct active_line *line = &columns->lines[column];
    if (!move_line(columns, true, line, length))
        return false;
    double largest = 0;
    int64_t end = matrix->starts[e->candidates[column] + 1];
    for (int64_t k = matrix->starts[e->candidates[column]]; k < end; k++) {
        if (e->row_slots[matrix->indices[k]] != UNPIVOTED)
            continue;
        columns->indices[line->start + line->length] = matrix->indices[k];
        columns->values[line->start + line->length++] = matrix->values[k];
        largest = larger(largest, fabs(matrix->values[k]));
        add_to_row(&active->rows, matrix->indices[k], column);
    }
    active->largest[column] = largest;
    active->entries += length;
    list_line(columns, column);
    return true;
}

static void clear_side(struct active_side *side, int32_t longest)
{
    memset(side->first_of_length, -1, ((size_t)longest + 1) * sizeof *side->first_of_length);
    side->used = side->count = 0;
}

void markowitz_load(struct markowitz *active, struct elimination *e,
                    const struct singletons *singletons)
{
    int32_t longest = (int32_t)more(e->rows, e->columns) - e->lower->count;
    clear_side(&active->rows, longest);
    clear_side(&active->columns, longest);
    active->entries = 0;
    for (int32_t i = 0; i < e->rows && !e->failed; i++) {
        if (e->row_slots[i] != UNPIVOTED)
            continue;
        active->rows.lines[i] = (struct active_line){0};
        e->failed =
            !move_line(&active->rows, false, &active->rows.lines[i], singletons->row_counts[i]);
    }
    for (int32_t c = 0; c < e->columns && !e->failed; c++) {
        if (e->column_slots[c] != UNPIVOTED)
            continue;
        active->columns.lines[c] = (struct active_line){0};
        e->failed = !load_column(active, e, c, singletons->column_counts[c]);
    }
    for (int32_t i = 0; i < e->rows && !e->failed; i++)
        if (e->row_slots[i] == UNPIVOTED)
            list_line(&active->rows, i);
    e->work += 8 * active->entries;
}

struct pivot {
    int32_t row, column; /* no row means that the column is dependent */
    int64_t fill;        /* the most that it can cause */
    double share;        /* of the largest entry in its column */
};

static void consider(struct pivot *best, const struct markowitz *active, struct pivot_rule rule,
                     struct pivot candidate, double value)
{
    candidate.share = fabs(value) / active->largest[candidate.column];
    if (candidate.share >= rule.threshold && fabs(value) >= rule.least &&
        (candidate.fill < best->fill || candidate.share > best->share))
        *best = candidate;
}

static void search_column(struct pivot *best, const struct markowitz *active, struct elimination *e,
                          int32_t column)
{
    const struct active_line *line = &active->columns.lines[column];
    if (active->largest[column] < e->rule.least) {
        *best = (struct pivot){-1, column, 0, INFINITY};
        return;
    }
    for (int64_t k = line->start; k < line->start + line->length; k++) {
        int32_t row = active->columns.indices[k];
        int64_t fill = (int64_t)(line->length - 1) * (active->rows.lines[row].length - 1);
        if (fill <= best->fill)
            consider(best, active, e->rule, (struct pivot){row, column, fill, 0},
                     active->columns.values[k]);
    }
    e->work += 3 * (int64_t)line->length;
}

static void search_row(struct pivot *best, const struct markowitz *active, struct elimination *e,
                       int32_t row)
{
    const struct active_line *line = &active->rows.lines[row];
    for (int64_t k = line->start; k < line->start + line->length; k++) {
        int32_t column = active->rows.indices[k], length = active->columns.lines[column].length;
        int64_t fill = (int64_t)(line->length - 1) * (length - 1);
        if (fill >= best->fill)
            continue;
        consider(best, active, e->rule, (struct pivot){row, column, fill, 0},
                 active->columns.values[find_in_column(&active->columns, column, row)]);
        e->work += length;
    }
    e->work += 3 * (int64_t)line->length;
}

/* Every column either has a pivot or is dependent, so the search ends. */
static struct pivot choose_pivot(const struct markowitz *active, struct elimination *e)
{
    const struct active_side *rows = &active->rows, *columns = &active->columns;
    struct pivot best = {-1, -1, INT64_MAX, 0};
    int searched = 0;
    for (int64_t length = 1; length <= more(rows->count, columns->count); length++) {
        for (int32_t c = columns->first_of_length[length]; c >= 0; c = columns->lines[c].next) {
            search_column(&best, active, e, c);
            if (++searched >= LINES_SEARCHED || best.fill <= (length - 1) * (length - 1))
                return best;
        }
        /* Short rows may have no entry that passes the threshold, and would be searched again for
         * every pivot. */
        for (int32_t i = rows->first_of_length[length]; i >= 0 && searched < 2 * LINES_SEARCHED;
             i = rows->lines[i].next) {
            search_row(&best, active, e, i);
            if ((++searched >= LINES_SEARCHED && best.column >= 0) ||
                best.fill <= (length - 1) * length)
                return best;
        }
    }
    return best;
}

/* Takes a column out of its rows, which are left unlisted. */
static void detach_column(struct markowitz *active, struct elimination *e, int32_t column)
{
    const struct active_line *line = &active->columns.lines[column];
    unlist_line(&active->columns, column);
    for (int64_t k = line->start; k < line->start + line->length; k++) {
        unlist_line(&active->rows, active->columns.indices[k]);
        e->work +=
            WORK_PER_LINE + remove_from_row(&active->rows, active->columns.indices[k], column) / 2;
    }
    active->entries -= line->length;
}

static void drop_column(struct markowitz *active, struct elimination *e, int32_t column)
{
    const struct active_line *line = &active->columns.lines[column];
    detach_column(active, e, column);
    for (int64_t k = line->start; k < line->start + line->length; k++)
        list_line(&active->rows, active->columns.indices[k]);
    e->column_slots[column] = DEPENDENT;
}

/* Subtracts `factor` times the multipliers from the entries that the column has. Returns how many
 * of the multipliers that has used. */
static int32_t update_entries(struct markowitz *active, int32_t column, double factor)
{
    struct active_side *columns = &active->columns;
    struct active_line *line = &columns->lines[column];
    const double *multipliers = active->multipliers;
    const int32_t *places = active->places;
    int32_t *last_updated = active->last_updated, used = 0;
    double largest = 0;
    for (int64_t k = line->start + line->length - 1, first = line->start; k >= first; k--) {
        int32_t row = columns->indices[k], place = places[row];
        double value = columns->values[k] -= factor * multipliers[row];
        last_updated[place] = column;
        used += place != 0;
        largest = larger(largest, fabs(value));
        if (fabs(value) <= NEGLIGIBLE && place != 0) {
            remove_from_row(&active->rows, row, column);
            remove_from_column(columns, line, k);
        }
    }
    active->largest[column] = largest;
    return used;
}

static bool add_fill(struct markowitz *active, struct sparse_vector multipliers, int32_t column,
                     double factor, int32_t count)
{
    struct active_side *columns = &active->columns;
    struct active_line *line = &columns->lines[column];
    if (line->length + count > line->room && !move_line(columns, true, line, line->length + count))
        return false;
    for (int32_t k = 0; k < multipliers.count; k++) {
        if (active->last_updated[k + 1] == column)
            continue;
        double value = -factor * multipliers.values[k];
        columns->indices[line->start + line->length] = multipliers.indices[k];
        columns->values[line->start + line->length++] = value;
        active->largest[column] = larger(active->largest[column], fabs(value));
        if (!add_to_row(&active->rows, multipliers.indices[k], column))
            return false;
    }
    return true;
}

/* Moves the column's entry in the pivot row to U, and eliminates with it. */
static void update_column(struct markowitz *active, struct elimination *e,
                          struct sparse_vector multipliers, int32_t pivot_row, int32_t column)
{
    struct active_side *columns = &active->columns;
    struct active_line *line = &columns->lines[column];
    int32_t before = line->length;
    int64_t at = find_in_column(columns, column, pivot_row);
    double factor = columns->values[at];
    lists_add(e->upper, column, factor);
    unlist_line(columns, column);
    remove_from_column(columns, line, at);
    int32_t fill = multipliers.count - update_entries(active, column, factor);
    e->failed = fill > 0 && !add_fill(active, multipliers, column, factor, fill);
    list_line(columns, column);
    active->entries += line->length - before;
    e->work += WORK_PER_LINE + 3 * (int64_t)before + multipliers.count + 8 * (int64_t)fill;
}

/* Writes the pivot column to L, and returns that part of L. */
static struct sparse_vector take_multipliers(struct markowitz *active, struct elimination *e,
                                             struct pivot pivot, double value)
{
    const struct active_line *line = &active->columns.lines[pivot.column];
    int32_t begin = lists_entries(e->lower), count = 0;
    for (int64_t k = line->start; k < line->start + line->length; k++) {
        int32_t row = active->columns.indices[k];
        if (row == pivot.row)
            continue;
        active->multipliers[row] = active->columns.values[k] / value;
        active->places[row] = ++count;
        active->last_updated[count] = -1;
        lists_add(e->lower, row, active->multipliers[row]);
    }
    return (struct sparse_vector){count, e->lower->indices + begin, e->lower->values + begin};
}

static void eliminate(struct markowitz *active, struct elimination *e, struct pivot pivot)
{
    const struct active_line *row = &active->rows.lines[pivot.row];
    double value =
        active->columns.values[find_in_column(&active->columns, pivot.column, pivot.row)];
    if (!open_pivot(e, pivot.row, pivot.column, value, active->columns.lines[pivot.column].length,
                    row->length))
        return;
    detach_column(active, e, pivot.column);
    struct sparse_vector multipliers = take_multipliers(active, e, pivot, value);
    for (int32_t k = 0; k < row->length && !e->failed; k++)
        update_column(active, e, multipliers, pivot.row, active->rows.indices[row->start + k]);
    for (int32_t k = 0; k < multipliers.count; k++) {
        active->multipliers[multipliers.indices[k]] = 0;
        active->places[multipliers.indices[k]] = 0;
        list_line(&active->rows, multipliers.indices[k]);
    }
}

void markowitz_step(struct markowitz *active, struct elimination *elimination)
{
    struct pivot pivot = choose_pivot(active, elimination);
    if (pivot.row < 0)
        drop_column(active, elimination, pivot.column);
    else
        eliminate(active, elimination, pivot);
}
