#include "proto/changes.h"

#include <math.h>

#define INVALID(...) saddle_fail(error, SADDLE_INVALID_MODEL, __VA_ARGS__)

/* The arrays of one change, which the lines' messages fill in turn. */
struct new_lines {
    const char *field;
    int32_t count;
    double *costs, *lower, *upper, *values;
    int64_t *starts;
    int32_t *indices;
    const char **names, **term_names;
    bool *is_integer;
};

static struct new_lines new_lines_create(struct arena *arena, const char *field, size_t count,
                                         size_t entries)
{
    struct new_lines lines = {field, .costs = arena_array(arena, count, sizeof(double))};
    lines.lower = arena_array(arena, count, sizeof(double));
    lines.upper = arena_array(arena, count, sizeof(double));
    lines.is_integer = arena_array(arena, count, sizeof(bool));
    lines.names = arena_array(arena, count, sizeof(char *));
    lines.starts = arena_array(arena, count + 1, sizeof(int64_t));
    lines.values = arena_array(arena, entries, sizeof(double));
    lines.indices = arena_array(arena, entries, sizeof(int32_t));
    lines.term_names = arena_array(arena, entries, sizeof(char *));
    return lines;
}

/* Appends a NewRow or a NewColumn, whose indices are in its field `others`. */
#define APPEND_LINE(lines, message, others, default_lower)                                         \
    do {                                                                                           \
        int32_t line = (lines).count++;                                                            \
        int64_t at = (lines).starts[line];                                                         \
        if ((message)->n_##others != (message)->n_values)                                          \
            return INVALID("%s[%d] has %zu " #others " but %zu values", (lines).field, line,       \
                           (message)->n_##others, (message)->n_values);                            \
        for (size_t e = 0; e < (message)->n_terms; e++, at++) {                                    \
            (lines).term_names[at] = (message)->terms[e]->key ? (message)->terms[e]->key : "";     \
            (lines).values[at] = (message)->terms[e]->value;                                       \
        }                                                                                          \
        for (size_t e = 0; e < (message)->n_values; e++, at++) {                                   \
            (lines).indices[at] = (message)->others[e];                                            \
            (lines).values[at] = (message)->values[e];                                             \
        }                                                                                          \
        (lines).starts[line + 1] = at;                                                             \
        (lines).names[line] = (message)->name;                                                     \
        (lines).lower[line] = (message)->has_lower ? (message)->lower : (default_lower);           \
        (lines).upper[line] = (message)->has_upper ? (message)->upper : INFINITY;                  \
    } while (0)

static struct saddle_change addition_of(const struct new_lines *lines, enum saddle_change_kind kind)
{
    struct saddle_lines others = {lines->indices, lines->term_names};
    return (struct saddle_change){kind,          lines->count, others,           others,
                                  lines->costs,  lines->lower, lines->upper,     lines->starts,
                                  lines->values, lines->names, lines->is_integer};
}

static bool read_new_columns(struct arena *arena, const Saddle__ForkRequest *request,
                             struct saddle_change *change, struct saddle_error *error)
{
    size_t count = request->n_add_columns, entries = 0;
    for (size_t k = 0; k < count; k++)
        entries += request->add_columns[k]->n_terms + request->add_columns[k]->n_values;
    struct new_lines lines = new_lines_create(arena, "add_columns", count, entries);
    for (size_t k = 0; !arena->failed && k < count; k++) {
        lines.costs[k] = request->add_columns[k]->cost;
        lines.is_integer[k] = request->add_columns[k]->integer;
        APPEND_LINE(lines, request->add_columns[k], rows, 0);
    }
    *change = addition_of(&lines, SADDLE_ADD_COLUMNS);
    return arena_check(arena, error);
}

static bool read_new_rows(struct arena *arena, const Saddle__ForkRequest *request,
                          struct saddle_change *change, struct saddle_error *error)
{
    size_t count = request->n_add_rows, entries = 0;
    for (size_t k = 0; k < count; k++)
        entries += request->add_rows[k]->n_terms + request->add_rows[k]->n_values;
    struct new_lines lines = new_lines_create(arena, "add_rows", count, entries);
    for (size_t k = 0; !arena->failed && k < count; k++)
        APPEND_LINE(lines, request->add_rows[k], columns, -INFINITY);
    *change = addition_of(&lines, SADDLE_ADD_ROWS);
    return arena_check(arena, error);
}

/* Reads one message of arrays, all of which that are not empty must have one length. */
struct arrays {
    const char *field, *first;
    struct saddle_change *change;
    struct saddle_error *error;
    bool failed;
};

static const void *take_array(struct arrays *arrays, const char *name, const void *array,
                              size_t count)
{
    if (count > 0 && arrays->first && count != (size_t)arrays->change->count && !arrays->failed)
        arrays->failed =
            !saddle_fail(arrays->error, SADDLE_INVALID_MODEL, "%s has %zu in %s, but %d in %s",
                         arrays->field, count, name, arrays->change->count, arrays->first);
    if (count > 0 && !arrays->first) {
        arrays->first = name;
        arrays->change->count = (int32_t)count;
    }
    return count > 0 ? array : NULL;
}

#define ARRAY(message, name) take_array(&arrays, #name, (message)->name, (message)->n_##name)
#define LINES(message, kind)                                                                       \
    take_lines(&arrays, #kind,                                                                     \
               (struct saddle_lines){ARRAY(message, kind##s), ARRAY(message, kind##_names)})

static struct saddle_lines take_lines(struct arrays *arrays, const char *kind,
                                      struct saddle_lines lines)
{
    if (lines.indices && lines.names && !arrays->failed)
        arrays->failed = !saddle_fail(arrays->error, SADDLE_INVALID_MODEL,
                                      "%s has both %ss and %s_names", arrays->field, kind, kind);
    return lines;
}

static struct saddle_change *begin(struct arrays *arrays, const char *field,
                                   enum saddle_change_kind kind)
{
    arrays->field = field;
    arrays->first = NULL;
    (++arrays->change)->kind = kind;
    return arrays->change;
}

/* Fills in the changes that follow `arrays.change`. */
static bool read_arrays(struct arrays arrays, const Saddle__ForkRequest *request)
{
    if (request->set_costs) {
        struct saddle_change *change = begin(&arrays, "set_costs", SADDLE_SET_COSTS);
        change->columns = LINES(request->set_costs, column);
        change->costs = ARRAY(request->set_costs, values);
    }
    if (request->set_column_bounds) {
        struct saddle_change *change =
            begin(&arrays, "set_column_bounds", SADDLE_SET_COLUMN_BOUNDS);
        change->columns = LINES(request->set_column_bounds, column);
        change->lower = ARRAY(request->set_column_bounds, lower);
        change->upper = ARRAY(request->set_column_bounds, upper);
    }
    if (request->set_row_bounds) {
        struct saddle_change *change = begin(&arrays, "set_row_bounds", SADDLE_SET_ROW_BOUNDS);
        change->rows = LINES(request->set_row_bounds, row);
        change->lower = ARRAY(request->set_row_bounds, lower);
        change->upper = ARRAY(request->set_row_bounds, upper);
    }
    if (request->set_coefficients) {
        struct saddle_change *change = begin(&arrays, "set_coefficients", SADDLE_SET_COEFFICIENTS);
        change->rows = LINES(request->set_coefficients, row);
        change->columns = LINES(request->set_coefficients, column);
        change->values = ARRAY(request->set_coefficients, values);
    }
    return !arrays.failed;
}

const struct saddle_change *changes_from_fork(struct arena *arena,
                                              const Saddle__ForkRequest *request, int32_t *count,
                                              struct saddle_error *error)
{
    enum {
        MOST_CHANGES = 6
    };
    struct saddle_change *changes = arena_array(arena, MOST_CHANGES, sizeof *changes);
    if (!arena_check(arena, error) || !read_new_columns(arena, request, changes, error) ||
        !read_new_rows(arena, request, changes + 1, error) ||
        !read_arrays((struct arrays){.change = changes + 1, .error = error}, request))
        return NULL;
    *count = 0;
    for (int k = 0; k < MOST_CHANGES; k++)
        if (changes[k].count > 0)
            changes[(*count)++] = changes[k];
    return changes;
}
