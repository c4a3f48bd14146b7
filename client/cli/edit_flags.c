#include "client/cli/edit_flags.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct edit_flag {
    const char *name;
    bool is_row, scales;
    char *field; /* NULL for a row's right-hand side */
} EDIT_FLAGS[] = {
    {"cost", false, false, "cost"},
    {"column-lower", false, false, "lower"},
    {"column-upper", false, false, "upper"},
    {"row-lower", true, false, "lower"},
    {"row-upper", true, false, "upper"},
    {"rhs", true, false, NULL},
    {"scale-cost", false, true, "cost"},
    {"scale-rhs", true, true, NULL},
    {0},
};

/* "TEXT=NUMBER", or just "TEXT". */
struct assignment {
    char *text;
    bool has_number;
    double number;
};

static struct assignment split(struct arena *arena, const char *word)
{
    struct assignment parts = {.text = arena_text(arena, word)};
    char *equals = parts.text ? strrchr(parts.text, '=') : NULL;
    parts.has_number = equals && saddle_parse_number(equals + 1, &parts.number);
    if (parts.has_number)
        *equals = '\0';
    return parts;
}

/* Of "#7", or -1. */
static int32_t index_in(const char *text)
{
    char *end = NULL;
    long index = text[0] == '#' && text[1] ? strtol(text + 1, &end, 10) : -1;
    return end && *end == '\0' && index >= 0 && index <= INT32_MAX ? (int32_t)index : -1;
}

/* A ColumnEdit has every field of a RowEdit. */
static Saddle__ColumnEdit edit_of(const struct edit_flag *flag, struct assignment to,
                                  bool is_pattern)
{
    Saddle__ColumnEdit edit = SADDLE__COLUMN_EDIT__INIT;
    if (index_in(to.text) >= 0)
        SET(&edit, index, index_in(to.text));
    else
        *(is_pattern ? &edit.pattern : &edit.name) = to.text;
    if (!to.has_number)
        edit.field = flag->field;
    else if (flag->scales)
        SET(&edit, scale, to.number);
    else if (!flag->field)
        SET(&edit, value, to.number);
    else if (strcmp(flag->field, "cost") == 0)
        SET(&edit, cost, to.number);
    else if (strcmp(flag->field, "lower") == 0)
        SET(&edit, lower, to.number);
    else
        SET(&edit, upper, to.number);
    return edit;
}

static Saddle__RowEdit *for_row(struct arena *arena, const Saddle__ColumnEdit *e)
{
    Saddle__RowEdit *edit = NEW_MESSAGE(arena, row_edit);
    if (edit)
        *edit = (Saddle__RowEdit){edit->base, e->name,      e->has_index, e->index,   e->has_lower,
                                  e->lower,   e->has_upper, e->upper,     e->pattern, e->has_scale,
                                  e->scale,   e->has_value, e->value,     e->field};
    return edit;
}

bool read_edit_flags(const struct arguments *arguments, bool is_sweep, struct arena *arena,
                     Saddle__Edits *edits)
{
    saddle__edits__init(edits);
    edits->columns = arena_array(arena, (size_t)arguments->count, sizeof(void *));
    edits->rows = arena_array(arena, (size_t)arguments->count, sizeof(void *));
    for (const struct given_flag *given = arguments->given;
         given < arguments->given + arguments->count; given++) {
        const struct edit_flag *flag = EDIT_FLAGS;
        while (flag->name && strcmp(flag->name, given->name) != 0)
            flag++;
        struct assignment to = split(arena, given->value);
        if (!flag->name || arena->failed)
            continue;
        if (!to.has_number && !is_sweep)
            return complain(false, "--%s takes NAME=NUMBER or #INDEX=NUMBER, not '%s'", flag->name,
                            given->value);
        Saddle__ColumnEdit edit =
            edit_of(flag, to, is_sweep || flag->scales || flag_value(arguments, "patterns"));
        if (flag->is_row)
            edits->rows[edits->n_rows++] = for_row(arena, &edit);
        else
            edits->columns[edits->n_columns++] = arena_copy(arena, &edit, sizeof edit);
    }
    return !arena->failed || complain(false, "out of memory");
}

Saddle__Choice **read_choices(const struct arguments *arguments, const char *flag,
                              struct arena *arena, size_t *count)
{
    Saddle__Choice **choices = arena_array(arena, (size_t)arguments->count, sizeof(void *));
    *count = 0;
    for (const struct given_flag *given = arguments->given;
         choices && given < arguments->given + arguments->count; given++) {
        Saddle__Choice *choice = strcmp(given->name, flag) == 0 ? NEW_MESSAGE(arena, choice) : NULL;
        if (!choice)
            continue;
        if (index_in(given->value) >= 0)
            SET(choice, index, index_in(given->value));
        else
            *(flag_value(arguments, "patterns") ? &choice->pattern : &choice->name) =
                (char *)given->value;
        choices[(*count)++] = choice;
    }
    return choices;
}

bool read_repair_flags(const struct arguments *arguments, struct arena *arena,
                       Saddle__Repair **repair)
{
    Saddle__Repair rules = SADDLE__REPAIR__INIT;
    rules.columns = arena_array(arena, (size_t)arguments->count, sizeof(void *));
    rules.rows = arena_array(arena, (size_t)arguments->count, sizeof(void *));
    for (const struct given_flag *given = arguments->given;
         given < arguments->given + arguments->count; given++) {
        bool is_row = strcmp(given->name, "repair-rows") == 0;
        Saddle__RepairRule *rule = NEW_MESSAGE(arena, repair_rule);
        struct assignment to = split(arena, given->value);
        if (arena->failed || (!is_row && strcmp(given->name, "repair-columns") != 0))
            continue;
        rule->pattern = to.text;
        if (to.has_number && isinf(to.number) && to.number > 0)
            SET(rule, hold, true);
        else if (to.has_number)
            SET(rule, weight, to.number);
        *(is_row ? &rules.rows[rules.n_rows++] : &rules.columns[rules.n_columns++]) = rule;
    }
    bool is_wanted = flag_value(arguments, "repair") || rules.n_rows + rules.n_columns > 0;
    *repair = is_wanted ? arena_copy(arena, &rules, sizeof rules) : NULL;
    return !arena->failed || complain(false, "out of memory");
}
