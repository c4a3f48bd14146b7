#include "proto/description.h"

#include "proto/edit.h"
#include "proto/edits.h"

#include <string.h>

enum {
    MOST_LISTED = 5,
    LONGEST_NAME = 100
};

static const char *const FIELD_WORDS[] = {"cost", "lower bound", "upper bound", "bounds",
                                          "right-hand side"};

/* Takes phrases until it has enough, and counts the rest. */
struct listing {
    struct arena *arena;
    const struct saddle_model *model;
    const char *separator;
    char *text;
    int64_t count;
};

static bool has_room(struct listing *list)
{
    return ++list->count <= MOST_LISTED;
}

static void append(struct listing *list, char *phrase)
{
    list->text = list->text && phrase
                     ? arena_format(list->arena, "%s%s%s", list->text, list->separator, phrase)
                     : phrase;
}

static char *finish(const struct listing *list)
{
    return list->text && list->count > MOST_LISTED
               ? arena_format(list->arena, "%s%sand %lld more", list->text, list->separator,
                              (long long)(list->count - MOST_LISTED))
               : list->text;
}

static char *subject_of(const struct listing *list, bool is_row, struct choice choice)
{
    char spare[SADDLE_NUMBER_SIZE];
    const char *name = choice.name ? choice.name : choice.pattern;
    if (!name && !list->model)
        return arena_format(list->arena, "%s %d", is_row ? "row" : "column", choice.index);
    if (!name)
        name = (is_row ? saddle_row_name : saddle_column_name)(list->model, choice.index, spare);
    size_t length = strnlen(name, LONGEST_NAME);
    while ((name[length] & 0xc0) == 0x80)
        length--;
    return arena_format(list->arena, "%.*s%s", (int)length, name, name[length] ? "…" : "");
}

static void add_change(struct listing *list, const struct edit *edit, int field, bool is_scale,
                       double number)
{
    const char *subject = has_room(list) ? subject_of(list, edit->is_row, edit->choice) : NULL;
    if (!subject)
        return;
    append(list, !is_scale && (field == LOWER || field == UPPER)
                     ? arena_format(list->arena, "%s %s %.8g", subject, field == LOWER ? "≥" : "≤",
                                    number)
                     : arena_format(list->arena, "%s of %s %s %.8g", FIELD_WORDS[field], subject,
                                    is_scale ? "×" : "=", number));
}

static char *describe_edits(struct listing list, const Saddle__Edits *edits)
{
    for (size_t k = 0; k < edit_count(edits); k++) {
        struct edit edit = edit_at(edits, k);
        for (enum field field = COST; field <= UPPER; field++)
            if (edit.settings[field].is_given)
                add_change(&list, &edit, (int)field, false, edit.settings[field].value);
        if (edit.scale.is_given || edit.value.is_given)
            add_change(&list, &edit, field_of(&edit), edit.scale.is_given,
                       edit.scale.is_given ? edit.scale.value : edit.value.value);
    }
    list.count += edits->omitted;
    return finish(&list);
}

static char *describe_repair(struct listing list, const Saddle__Repair *rules)
{
    for (size_t k = 0; k < rules->n_rows + rules->n_columns; k++) {
        bool is_row = k < rules->n_rows;
        const Saddle__RepairRule *rule =
            is_row ? rules->rows[k] : rules->columns[k - rules->n_rows];
        if (!rule->hold && has_room(&list))
            append(&list, subject_of(&list, is_row, CHOICE_IN(rule)));
    }
    const char *moved = finish(&list);
    return arena_format(list.arena, "repair%s%s", moved ? " by moving " : "", moved ? moved : "");
}

char *join_phrases(struct arena *arena, char *first, char *second)
{
    return first && second ? arena_format(arena, "%s; %s", first, second) : first ? first : second;
}

char *describe_changes(struct arena *arena, const Saddle__Edits *edits, const Saddle__Repair *rules,
                       const struct saddle_model *model)
{
    return join_phrases(
        arena,
        edits ? describe_edits((struct listing){arena, model, .separator = "; "}, edits) : NULL,
        rules ? describe_repair((struct listing){arena, model, .separator = ", "}, rules) : NULL);
}

char *describe_options(struct arena *arena, const struct saddle_options *options,
                       const struct saddle_options *before)
{
    char *text = NULL, value[SADDLE_NUMBER_SIZE], old_value[SADDLE_NUMBER_SIZE];
    const struct saddle_option_info *info;
    for (int k = 0; (info = saddle_option_info(k)); k++)
        if (saddle_options_get(options, info->name, value) &&
            !(saddle_options_get(before, info->name, old_value) && strcmp(value, old_value) == 0))
            text = join_phrases(arena, text, arena_format(arena, "%s=%s", info->name, value));
    return text;
}

char *describe_parameter(struct arena *arena, const Saddle__Edits *edits, bool is_scale,
                         const struct saddle_model *model)
{
    struct listing list = {arena, model, .separator = ", "};
    bool any_is_open = false;
    for (size_t k = 0; k < edit_count(edits); k++)
        any_is_open |= is_open(edit_at(edits, k));
    for (size_t k = 0; k < edit_count(edits); k++) {
        struct edit edit = edit_at(edits, k);
        bool varies = any_is_open ? is_open(edit) : edit.scale.is_given || edit.value.is_given;
        const char *subject =
            varies && has_room(&list) ? subject_of(&list, edit.is_row, edit.choice) : NULL;
        if (subject)
            append(&list, arena_format(arena, "%s of %s", FIELD_WORDS[field_of(&edit)], subject));
    }
    char *text = finish(&list);
    return text && is_scale ? arena_format(arena, "factor on the %s", text) : text;
}
