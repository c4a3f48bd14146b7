#include "model/change.h"

#include "model/lines.h"
#include "model/model.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/numeric.h"
#include "support/string_list.h"

#include <stdlib.h>

static const char *const KIND_NAMES[] = {
    "set_costs", "set_column_bounds", "set_row_bounds", "set_coefficients", "add_columns",
    "add_rows",  "delete_columns",    "delete_rows",    "set_integrality"};

struct request {
    struct saddle_model *model;
    const struct saddle_change *change;
    bool rows; /* the kind of line that it is about */
    struct origins *origins;
    struct saddle_error *error;
    struct pool scratch;
};

#define REFUSE(format, ...)                                                                        \
    saddle_fail(self->error, SADDLE_INVALID_MODEL, "%s" format, KIND_NAMES[self->change->kind],    \
                ##__VA_ARGS__)

static struct saddle_lines lines_in(const struct saddle_change *change, bool rows)
{
    return rows ? change->rows : change->columns;
}

static bool lists_lines(struct saddle_lines lines)
{
    return lines.indices || lines.names;
}

/* Element k of a list of lines, or -1. Errors name the change's element `position`. */
static int32_t line_at(struct request *self, bool rows, int64_t k, int32_t position)
{
    struct saddle_lines lines = lines_in(self->change, rows);
    const char *name = lines.names ? lines.names[k] : NULL;
    int32_t index = lines.indices ? lines.indices[k] : lines.names ? -1 : (int32_t)k;
    int32_t line = find_line(self->model, rows, name, index, self->error);
    if (line < 0)
        REFUSE("[%d]: %s", position, self->error->message);
    return line;
}

/* Those that it sets or deletes. NULL on failure. */
static int32_t *find_lines(struct request *self)
{
    int32_t count = self->change->count, all = line_count(self->model, self->rows);
    if (!lists_lines(lines_in(self->change, self->rows)) && count != all && count > 0) {
        REFUSE(" names no %ss, and so must be for all %d, but is for %d", line_word(self->rows),
               all, count);
        return NULL;
    }
    int32_t *lines = NEW_ARRAY(&self->scratch, int32_t, count);
    if (!lines)
        out_of_memory(self->error);
    for (int32_t k = 0; lines && k < count; k++)
        if ((lines[k] = line_at(self, self->rows, k, k)) < 0)
            return NULL;
    return lines;
}

/* A side that is not given is valid as it stands. Returns what is wrong, or NULL. */
static const char *fault_in_numbers(const struct saddle_change *change, int32_t k, double *lower,
                                    double *upper)
{
    *lower = change->lower ? change->lower[k] : *lower;
    *upper = change->upper ? change->upper[k] : *upper;
    return change->costs && !isfinite(change->costs[k]) ? "a cost that is not finite"
                                                        : normalize_bounds(lower, upper);
}

/* `lines` is NULL for new ones. */
static bool check_numbers(struct request *self, const int32_t *lines)
{
    for (int32_t k = 0; k < self->change->count; k++) {
        char spare[SADDLE_NUMBER_SIZE];
        const char *fault = fault_in_numbers(self->change, k, &(double){0}, &(double){0});
        if (fault && !lines)
            return REFUSE("[%d] has %s", k, fault);
        if (fault)
            return REFUSE("[%d]: %s '%.80s' would have %s", k, line_word(self->rows),
                          line_name(self->model, self->rows, lines[k], spare), fault);
    }
    return true;
}

static void write_numbers(struct request *self, const int32_t *lines)
{
    const struct saddle_change *change = self->change;
    double *lower = lower_bounds(self->model, self->rows);
    double *upper = upper_bounds(self->model, self->rows);
    int32_t first_new = line_count(self->model, self->rows) - change->count;
    for (int32_t k = 0; k < change->count; k++) {
        int32_t line = lines ? lines[k] : first_new + k;
        fault_in_numbers(change, k, lower + line, upper + line);
        if (change->costs)
            self->model->objective[line] = change->costs[k];
        if (change->is_integer)
            self->model->is_integer[line] = change->is_integer[k];
    }
}

static bool set_numbers(struct request *self)
{
    const struct saddle_change *change = self->change;
    if (change->count > 0 && !change->costs && !change->lower && !change->upper &&
        !change->is_integer)
        return REFUSE(" has no numbers to set");
    const int32_t *lines = find_lines(self);
    if (!lines || !check_numbers(self, lines))
        return false;
    write_numbers(self, lines);
    return true;
}

static int compare_places(struct entry one, struct entry other)
{
    return one.row != other.row ? (one.row > other.row) - (one.row < other.row)
                                : (one.column > other.column) - (one.column < other.column);
}

/* Repeats keep the order in which they were given. */
static int by_place(const void *a, const void *b)
{
    const struct entry *one = *(struct entry *const *)a, *other = *(struct entry *const *)b;
    int order = compare_places(*one, *other);
    return order != 0 ? order : (one > other) - (one < other);
}

/* Puts entries in the model's order, and makes one of those that share a place. NULL if out of
 * memory. */
static struct entry *sorted_entries(struct pool *pool, struct entry *entries, int64_t *count,
                                    bool adds_repeats)
{
    int64_t in_order = 1, kept = 0;
    while (in_order < *count && compare_places(entries[in_order - 1], entries[in_order]) < 0)
        in_order++;
    if (in_order >= *count)
        return entries;
    const struct entry **order = NEW_ARRAY(pool, const struct entry *, *count);
    struct entry *sorted = NEW_ARRAY(pool, struct entry, *count);
    if (!order || !sorted)
        return NULL;
    for (int64_t k = 0; k < *count; k++)
        order[k] = &entries[k];
    qsort(order, (size_t)*count, sizeof(void *), by_place);
    for (int64_t k = 0; k < *count; k++) {
        if (kept > 0 && compare_places(sorted[kept - 1], *order[k]) == 0)
            sorted[kept - 1].value = order[k]->value + (adds_repeats ? sorted[kept - 1].value : 0);
        else
            sorted[kept++] = *order[k];
    }
    *count = kept;
    return sorted;
}

static bool set_coefficients(struct request *self)
{
    const struct saddle_change *change = self->change;
    int64_t count = change->count;
    struct entry *entries = NEW_ARRAY(&self->scratch, struct entry, count);
    if (count > 0 && !(change->values && lists_lines(change->rows) && lists_lines(change->columns)))
        return REFUSE(" needs rows, columns and values");
    for (int32_t k = 0; entries && k < count; k++) {
        if ((entries[k].row = line_at(self, true, k, k)) < 0 ||
            (entries[k].column = line_at(self, false, k, k)) < 0)
            return false;
        entries[k].value = change->values[k];
        if (!isfinite(entries[k].value))
            return REFUSE("[%d] is not finite", k);
    }
    entries = entries ? sorted_entries(&self->scratch, entries, &count, false) : NULL;
    if (!entries || !reserve_room(self->model, true, 0, count, self->origins))
        return out_of_memory(self->error);
    set_entries(self->model, entries, count);
    return true;
}

static bool check_starts(struct request *self)
{
    const int64_t *starts = self->change->starts;
    if (starts && starts[0] != 0)
        return REFUSE(": starts must begin with 0");
    for (int32_t k = 0; starts && k < self->change->count; k++)
        if (starts[k + 1] < starts[k])
            return REFUSE(": starts decreases after %s %d", line_word(self->rows), k);
    return !starts || starts[self->change->count] == 0 || self->change->values ||
           REFUSE(" has no values");
}

static bool list_new_entries(struct request *self, struct entry *entries)
{
    const struct saddle_change *change = self->change;
    int32_t first = line_count(self->model, self->rows);
    for (int32_t k = 0; change->starts && k < change->count; k++) {
        for (int64_t at = change->starts[k]; at < change->starts[k + 1]; at++) {
            int32_t other = line_at(self, !self->rows, at, k);
            if (other < 0)
                return false;
            entries[at] = (struct entry){self->rows ? first + k : other,
                                         self->rows ? other : first + k, change->values[at]};
        }
    }
    return true;
}

static bool check_new_entries(struct request *self, const struct entry *entries, int64_t count)
{
    char spare[SADDLE_NUMBER_SIZE];
    for (const struct entry *entry = entries; entry < entries + count; entry++)
        if (!isfinite(entry->value))
            return REFUSE("[%d] has a coefficient that is not finite, for %s '%.80s'",
                          (self->rows ? entry->row : entry->column) -
                              line_count(self->model, self->rows),
                          line_word(!self->rows),
                          line_name(self->model, !self->rows,
                                    self->rows ? entry->column : entry->row, spare));
    return true;
}

static bool add_names(struct request *self)
{
    const struct saddle_change *change = self->change;
    struct saddle_model *model = self->model;
    struct saddle_strings **names = self->rows ? &model->row_names : &model->column_names;
    int32_t before = saddle_strings_count(*names), first = line_count(model, self->rows);
    bool ok = true;
    for (int32_t k = 0; ok && change->names && k < change->count; k++)
        if (change->names[k])
            ok = (saddle_is_utf8(change->names[k]) ||
                  REFUSE("[%d] has a name that is not UTF-8", k)) &&
                 name_lines_by_default(model, self->rows, first + k, self->error) &&
                 saddle_strings_add(names, change->names[k], self->error);
    ok = ok && (saddle_strings_count(*names) == 0 ||
                name_lines_by_default(model, self->rows, first + change->count, self->error));
    if (!ok)
        strings_truncate(*names, before);
    return ok;
}

static bool add_lines(struct request *self)
{
    const struct saddle_change *change = self->change;
    struct saddle_model *model = self->model;
    int64_t lines = (int64_t)line_count(model, self->rows) + change->count;
    if (!check_starts(self) || !check_numbers(self, NULL))
        return false;
    int64_t count = change->starts ? change->starts[change->count] : 0;
    if (!saddle_limits_check(NULL, self->rows ? lines : 0, self->rows ? 0 : lines, count,
                             self->error))
        return false;
    struct entry *entries = NEW_ARRAY(&self->scratch, struct entry, count);
    if (entries && !list_new_entries(self, entries))
        return false;
    entries = entries ? sorted_entries(&self->scratch, entries, &count, true) : NULL;
    if (!entries || !reserve_room(model, self->rows, change->count, count, self->origins))
        return out_of_memory(self->error);
    if (!check_new_entries(self, entries, count) || !add_names(self))
        return false;
    append_lines(model, self->rows, change->count, self->origins);
    write_numbers(self, NULL);
    set_entries(model, entries, count);
    return true;
}

static bool delete_lines(struct request *self)
{
    const int32_t *lines = find_lines(self);
    if (!lines)
        return false;
    bool *dropped = NEW_ARRAY(&self->scratch, bool, line_count(self->model, self->rows));
    for (int32_t k = 0; dropped && k < self->change->count; k++)
        dropped[lines[k]] = true;
    return (dropped && drop_lines(self->model, self->rows, dropped, self->origins)) ||
           out_of_memory(self->error);
}

bool model_change(struct saddle_model *model, const struct saddle_change *change,
                  struct origins *origins, struct saddle_error *error)
{
    enum saddle_change_kind kind = change->kind;
    if ((unsigned)kind >= COUNT_OF(KIND_NAMES) || change->count < 0)
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "a change has an unknown kind, or a negative count");
    struct saddle_change used = *change;
    used.costs = kind == SADDLE_SET_COSTS || kind == SADDLE_ADD_COLUMNS ? used.costs : NULL;
    if (kind != SADDLE_SET_INTEGRALITY && kind != SADDLE_ADD_COLUMNS)
        used.is_integer = NULL;
    if (kind == SADDLE_SET_COSTS || kind == SADDLE_SET_INTEGRALITY)
        used.lower = used.upper = NULL;
    struct request self = {model, &used,
                           kind == SADDLE_SET_ROW_BOUNDS || kind == SADDLE_ADD_ROWS ||
                               kind == SADDLE_DELETE_ROWS,
                           origins, .error = error};
    bool ok = !changes_matrix(kind)             ? set_numbers(&self)
              : kind == SADDLE_SET_COEFFICIENTS ? set_coefficients(&self)
              : kind <= SADDLE_ADD_ROWS         ? add_lines(&self)
                                                : delete_lines(&self);
    pool_free(&self.scratch);
    return ok;
}

bool saddle_model_change(struct saddle_model *model, const struct saddle_change *change,
                         struct saddle_error *error)
{
    return model_change(model, change, NULL, error);
}
