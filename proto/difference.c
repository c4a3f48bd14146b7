#include "proto/difference.h"

#include "proto/change_list.h"

#include <math.h>

/* Two solves round differently. */
#define ANSWER_NOISE 1e-11

/* The rows, or the columns, of both models. */
struct matching {
    const struct saddle_model *from, *to;
    const char *kind;
    const char *(*name_of)(const struct saddle_model *model, int32_t index,
                           char spare[SADDLE_NUMBER_SIZE]);
    int32_t from_count, to_count;
    int32_t *in_from, *in_to; /* for each line of the other model; -1 where it has no partner */
};

/* Leaves in `next` the following line of the same name, or -1, for each of `names`. */
static void link_repeats(const struct saddle_strings *names, int32_t *next, int32_t *unmatched)
{
    for (int32_t k = 0; k < saddle_strings_count(names); k++)
        unmatched[k] = -1;
    for (int32_t k = saddle_strings_count(names) - 1; k >= 0; k--) {
        int32_t first = saddle_strings_find(names, saddle_strings_at(names, k));
        next[k] = unmatched[first];
        unmatched[first] = k;
    }
}

static struct matching match(struct arena *scratch, const struct saddle_model *from,
                             const struct saddle_model *to, bool rows)
{
    struct matching m = {from,
                         to,
                         rows ? "row" : "column",
                         rows ? saddle_row_name : saddle_column_name,
                         rows ? from->rows : from->columns,
                         .to_count = rows ? to->rows : to->columns};
    m.in_from = arena_array(scratch, (size_t)m.to_count, sizeof(int32_t));
    m.in_to = arena_array(scratch, (size_t)m.from_count, sizeof(int32_t));
    int32_t *next = arena_array(scratch, (size_t)m.from_count, sizeof *next);
    int32_t *unmatched = arena_array(scratch, (size_t)m.from_count, sizeof *unmatched);
    struct saddle_strings *names = NULL;
    struct saddle_error no_memory;
    char spare[SADDLE_NUMBER_SIZE];
    for (int32_t k = 0; !scratch->failed && k < m.from_count; k++) {
        m.in_to[k] = -1;
        scratch->failed = !saddle_strings_add(&names, m.name_of(from, k, spare), &no_memory);
    }
    if (!scratch->failed)
        link_repeats(names, next, unmatched);
    for (int32_t k = 0; !scratch->failed && k < m.to_count; k++) {
        int32_t first = saddle_strings_find(names, m.name_of(to, k, spare));
        int32_t partner = m.in_from[k] = first < 0 ? -1 : unmatched[first];
        if (partner >= 0) {
            m.in_to[partner] = k;
            unmatched[first] = next[partner];
        }
    }
    saddle_strings_free(names);
    return m;
}

/* With `missing_is_zero`, it also compares the lines that have no partner. */
static void compare(struct change_list *list, const struct matching *m, const char *field,
                    const double *from, const double *to, bool missing_is_zero)
{
    char spare[SADDLE_NUMBER_SIZE];
    for (int32_t k = 0; k < m->to_count; k++)
        if (m->in_from[k] >= 0 || missing_is_zero)
            change_list_add(list,
                            (struct change){m->kind, m->name_of(m->to, k, spare), field, NULL,
                                            m->in_from[k] < 0 ? 0 : from[m->in_from[k]], to[k]});
    for (int32_t k = 0; missing_is_zero && k < m->from_count; k++)
        if (m->in_to[k] < 0)
            change_list_add(list, (struct change){m->kind, m->name_of(m->from, k, spare), field,
                                                  NULL, from[k], 0});
}

static void list_unmatched(struct change_list *list, const struct matching *m)
{
    char spare[SADDLE_NUMBER_SIZE];
    for (int32_t k = 0; k < m->to_count; k++)
        if (m->in_from[k] < 0)
            change_list_add(list, (struct change){m->kind, m->name_of(m->to, k, spare), "added",
                                                  NULL, NAN, NAN});
    for (int32_t k = 0; k < m->from_count; k++)
        if (m->in_to[k] < 0)
            change_list_add(list, (struct change){m->kind, m->name_of(m->from, k, spare), "removed",
                                                  NULL, NAN, NAN});
}

static void compare_entry(struct change_list *list, const struct saddle_model *to, int32_t row,
                          int32_t column, double before, double after)
{
    char row_spare[SADDLE_NUMBER_SIZE], column_spare[SADDLE_NUMBER_SIZE];
    if (before != after)
        change_list_add(
            list, (struct change){"row", saddle_row_name(to, row, row_spare), "coefficient",
                                  saddle_column_name(to, column, column_spare), before, after});
}

/* In the rows and columns that both models have. */
static void compare_matrices(struct change_list *list, const struct matching *rows,
                             const struct matching *columns)
{
    const struct saddle_model *from = rows->from, *to = rows->to;
    double *before = arena_array(&list->scratch, (size_t)to->columns, sizeof *before);
    for (int32_t i = 0; before && i < to->rows; i++) {
        if (rows->in_from[i] < 0)
            continue;
        const int64_t *old = from->row_starts + rows->in_from[i];
        for (int64_t at = old[0]; at < old[1]; at++)
            if (columns->in_to[from->entry_columns[at]] >= 0)
                before[columns->in_to[from->entry_columns[at]]] = from->entry_values[at];
        for (int64_t at = to->row_starts[i]; at < to->row_starts[i + 1]; at++) {
            int32_t j = to->entry_columns[at];
            if (columns->in_from[j] >= 0)
                compare_entry(list, to, i, j, before[j], to->entry_values[at]);
            before[j] = 0;
        }
        for (int64_t at = old[0]; at < old[1]; at++) {
            int32_t j = columns->in_to[from->entry_columns[at]];
            if (j >= 0) {
                compare_entry(list, to, i, j, before[j], 0);
                before[j] = 0;
            }
        }
    }
}

Saddle__Changes *model_changes(struct arena *arena, const struct saddle_model *from,
                               const struct saddle_model *to, struct page page)
{
    struct change_list list = {0};
    struct matching columns = match(&list.scratch, from, to, false),
                    rows = match(&list.scratch, from, to, true);
    if (!list.scratch.failed) {
        change_list_add(&list, (struct change){"objective", "", "maximize", NULL, from->maximize,
                                               to->maximize});
        change_list_add(&list,
                        (struct change){"objective", "", "offset", NULL, from->offset, to->offset});
        list_unmatched(&list, &columns);
        list_unmatched(&list, &rows);
        compare(&list, &columns, "cost", from->objective, to->objective, false);
        compare(&list, &columns, "lower", from->column_lower, to->column_lower, false);
        compare(&list, &columns, "upper", from->column_upper, to->column_upper, false);
        compare(&list, &rows, "lower", from->row_lower, to->row_lower, false);
        compare(&list, &rows, "upper", from->row_upper, to->row_upper, false);
        compare_matrices(&list, &rows, &columns);
    }
    return change_list_finish(&list, arena, page);
}

Saddle__Changes *answer_changes(struct arena *arena, struct solved_model from,
                                struct solved_model to, struct page page)
{
    struct change_list list = {.noise = ANSWER_NOISE};
    struct matching columns = match(&list.scratch, from.model, to.model, false);
    struct matching rows = match(&list.scratch, from.model, to.model, true);
    if (!list.scratch.failed) {
        compare(&list, &columns, "value", from.result->x, to.result->x, true);
        compare(&list, &rows, "dual", from.result->y, to.result->y, true);
    }
    return change_list_finish(&list, arena, page);
}
