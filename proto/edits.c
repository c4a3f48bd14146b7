#include "proto/edits.h"

#include "proto/changes.h"

#define CHOICE_IN(message)                                                                         \
    {(message)->name, (message)->pattern, (message)->has_index, (message)->index}
#define NUMBER_IN(message, name) {(message)->has_##name, (message)->name}
#define SHARED_FIELDS(message)                                                                     \
    .choice = CHOICE_IN(message), .lower = NUMBER_IN(message, lower),                              \
    .upper = NUMBER_IN(message, upper), .scale = NUMBER_IN(message, scale),                        \
    .value = NUMBER_IN(message, value), .field = (message)->field

static struct saddle_edit column_edit(const Saddle__ColumnEdit *message)
{
    return (struct saddle_edit){SHARED_FIELDS(message), .cost = NUMBER_IN(message, cost)};
}

static struct saddle_edit row_edit(const Saddle__RowEdit *message)
{
    return (struct saddle_edit){SHARED_FIELDS(message)};
}

struct saddle_edits edits_from_message(struct arena *arena, const Saddle__Edits *message)
{
    struct saddle_edit *columns = arena_array(arena, message->n_columns, sizeof *columns);
    struct saddle_edit *rows = arena_array(arena, message->n_rows, sizeof *rows);
    if (!columns || !rows)
        return (struct saddle_edits){0};
    for (size_t k = 0; k < message->n_columns; k++)
        columns[k] = column_edit(message->columns[k]);
    for (size_t k = 0; k < message->n_rows; k++)
        rows[k] = row_edit(message->rows[k]);
    return (struct saddle_edits){.column_count = (int32_t)message->n_columns,
                                 .row_count = (int32_t)message->n_rows,
                                 .columns = columns,
                                 .rows = rows};
}

static const struct saddle_choice *choices_of(struct arena *arena, Saddle__Choice *const *messages,
                                              size_t count)
{
    struct saddle_choice *choices = arena_array(arena, count, sizeof *choices);
    for (size_t k = 0; choices && k < count; k++)
        choices[k] = (struct saddle_choice)CHOICE_IN(messages[k]);
    return choices;
}

bool edits_from_fork(struct arena *arena, const Saddle__ForkRequest *request,
                     struct saddle_edits *edits, struct saddle_error *error)
{
    *edits = edits_from_message(arena, &EDITS_IN(request));
    edits->deleted_column_count = (int32_t)request->n_delete_columns;
    edits->deleted_columns = choices_of(arena, request->delete_columns, request->n_delete_columns);
    edits->deleted_row_count = (int32_t)request->n_delete_rows;
    edits->deleted_rows = choices_of(arena, request->delete_rows, request->n_delete_rows);
    edits->changes = changes_from_fork(arena, request, &edits->change_count, error);
    return edits->changes && arena_check(arena, error);
}

static const struct saddle_rule *rules_of(struct arena *arena, Saddle__RepairRule *const *messages,
                                          size_t count)
{
    struct saddle_rule *rules = arena_array(arena, count, sizeof *rules);
    for (size_t k = 0; rules && k < count; k++)
        rules[k] = (struct saddle_rule){CHOICE_IN(messages[k]), messages[k]->bound,
                                        NUMBER_IN(messages[k], weight), messages[k]->hold};
    return rules;
}

struct saddle_rules rules_from_message(struct arena *arena, const Saddle__Repair *message)
{
    struct saddle_rules rules = {(int32_t)message->n_columns, (int32_t)message->n_rows,
                                 .columns = rules_of(arena, message->columns, message->n_columns)};
    rules.rows = rules_of(arena, message->rows, message->n_rows);
    return arena->failed ? (struct saddle_rules){0} : rules;
}

#define FILL_IN(message, convert)                                                                  \
    do {                                                                                           \
        struct saddle_edit edit = convert(message);                                                \
        if (!saddle_edit_is_open(&edit))                                                           \
            break;                                                                                 \
        (message) = arena_copy(arena, message, sizeof *(message));                                 \
        if ((message) && is_scale)                                                                 \
            SET(message, scale, number);                                                           \
        else if (message)                                                                          \
            SET(message, value, number);                                                           \
    } while (0)

Saddle__Edits *edits_filled(struct arena *arena, const Saddle__Edits *edits, bool is_scale,
                            double number)
{
    Saddle__Edits copy = *edits;
    copy.columns = arena_copy(arena, edits->columns, edits->n_columns * sizeof(void *));
    copy.rows = arena_copy(arena, edits->rows, edits->n_rows * sizeof(void *));
    for (size_t k = 0; !arena->failed && k < copy.n_columns; k++)
        FILL_IN(copy.columns[k], column_edit);
    for (size_t k = 0; !arena->failed && k < copy.n_rows; k++)
        FILL_IN(copy.rows[k], row_edit);
    return arena->failed ? NULL : arena_copy(arena, &copy, sizeof copy);
}
