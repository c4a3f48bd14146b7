/* What a fork changes, and what a sweep varies, in words. Invalid edits are passed over. */
#include "model/lines.h"
#include "support/utf8.h"
#include "what_if/edit.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_LISTED = 5,
    LONGEST_NAME = 100,
    SUBJECT_SIZE = LONGEST_NAME + sizeof "…"
};

static const char *const FIELD_WORDS[] = {"cost", "lower bound", "upper bound", "bounds",
                                          "right-hand side"};

/* Takes phrases until it has enough, and counts the rest. */
struct listing {
    char *text;
    const struct saddle_model *model;
    const char *opening, *separator;
    int64_t count;
    char subject[SUBJECT_SIZE];
};

static void append_words(char *text, const char *format, va_list arguments)
{
    size_t used = strlen(text);
    vsnprintf(text + used, SADDLE_DESCRIPTION_SIZE - used, format, arguments);
}

__attribute__((format(printf, 2, 3))) static void append(char *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append_words(text, format, arguments);
    va_end(arguments);
}

__attribute__((format(printf, 2, 3))) static void add_phrase(struct listing *list,
                                                             const char *format, ...)
{
    if (++list->count > MOST_LISTED)
        return;
    append(list->text, "%s", list->count == 1 ? list->opening : list->separator);
    va_list arguments;
    va_start(arguments, format);
    append_words(list->text, format, arguments);
    va_end(arguments);
}

static void finish(const struct listing *list)
{
    if (*list->text && list->count > MOST_LISTED)
        append(list->text, "%sand %lld more", list->separator,
               (long long)(list->count - MOST_LISTED));
}

/* It lasts until the next. */
static const char *subject_of(struct listing *list, bool is_row, struct saddle_choice choice)
{
    char spare[SADDLE_NUMBER_SIZE];
    const char *name = choice.name ? choice.name : choice.pattern;
    if (!name && list->model && choice.index >= 0)
        name = line_name(list->model, is_row, choice.index, spare);
    int length = name ? utf8_prefix(name, LONGEST_NAME) : 0;
    if (name)
        snprintf(list->subject, SUBJECT_SIZE, "%.*s%s", length, name, name[length] ? "…" : "");
    else
        snprintf(list->subject, SUBJECT_SIZE, "%s %d", line_word(is_row), choice.index);
    return list->subject;
}

static void add_number(struct listing *list, const struct edit *edit, int field, bool is_scale,
                       double number)
{
    const char *subject =
        list->count < MOST_LISTED ? subject_of(list, edit->is_row, edit->given->choice) : "";
    if (!is_scale && (field == LOWER || field == UPPER))
        add_phrase(list, "%s %s %.8g", subject, field == LOWER ? "≥" : "≤", number);
    else
        add_phrase(list, "%s of %s %s %.8g", FIELD_WORDS[field], subject, is_scale ? "×" : "=",
                   number);
}

static void add_edit(struct listing *list, struct edit edit)
{
    struct saddle_number scale = edit.given->scale, value = edit.given->value;
    for (enum field field = COST; field <= UPPER; field++)
        if (edit.settings[field].is_given)
            add_number(list, &edit, (int)field, false, edit.settings[field].value);
    if ((scale.is_given || value.is_given) && edit.field >= 0)
        add_number(list, &edit, edit.field, scale.is_given,
                   scale.is_given ? scale.value : value.value);
}

static void add_change(struct listing *list, const struct saddle_change *change)
{
    static const struct {
        const char *verb, *noun;
    } words[] = {{"set", "cost"},
                 {"set the bounds of", "column"},
                 {"set the bounds of", "row"},
                 {"set", "coefficient"},
                 {"add", "column"},
                 {"add", "row"},
                 [SADDLE_SET_INTEGRALITY] = {"set the integrality of", "column"}};
    if ((unsigned)change->kind >= COUNT_OF(words) || !words[change->kind].verb ||
        change->count <= 0)
        return;
    const char *verb = words[change->kind].verb, *noun = words[change->kind].noun;
    bool adds_one = (change->kind == SADDLE_ADD_COLUMNS || change->kind == SADDLE_ADD_ROWS) &&
                    change->count == 1;
    if (adds_one && change->names && change->names[0])
        add_phrase(list, "%s %s %s", verb, noun,
                   subject_of(list, false, (struct saddle_choice){.name = change->names[0]}));
    else
        add_phrase(list, "%s %d %s%s", verb, change->count, noun, change->count == 1 ? "" : "s");
}

static void describe_edits(struct listing list, const struct saddle_edits *edits, int64_t omitted)
{
    for (int32_t k = 0; k < edits->change_count; k++)
        add_change(&list, &edits->changes[k]);
    for (int32_t k = 0; k < edit_count(edits); k++)
        add_edit(&list, edit_at(edits, k));
    for (int32_t k = 0; k < edits->deleted_column_count; k++)
        add_phrase(&list, "delete %s", subject_of(&list, false, edits->deleted_columns[k]));
    for (int32_t k = 0; k < edits->deleted_row_count; k++)
        add_phrase(&list, "delete %s", subject_of(&list, true, edits->deleted_rows[k]));
    list.count += omitted;
    finish(&list);
}

static void describe_repair(struct listing list, const struct saddle_rules *rules)
{
    append(list.text, "%srepair", *list.text ? "; " : "");
    for (int32_t k = 0; k < rules->row_count + rules->column_count; k++) {
        bool is_row = k < rules->row_count;
        const struct saddle_rule *rule =
            is_row ? &rules->rows[k] : &rules->columns[k - rules->row_count];
        if (!rule->hold)
            add_phrase(&list, "%s", subject_of(&list, is_row, rule->choice));
    }
    finish(&list);
}

void saddle_describe_fork(const struct saddle_edits *edits, int64_t omitted,
                          const struct saddle_rules *rules, const struct saddle_model *model,
                          char text[SADDLE_DESCRIPTION_SIZE])
{
    *text = '\0';
    if (edits)
        describe_edits((struct listing){text, model, "", .separator = "; "}, edits, omitted);
    if (rules)
        describe_repair((struct listing){text, model, " by moving ", .separator = ", "}, rules);
}

void saddle_describe_sweep(const struct saddle_sweep *sweep, const struct saddle_model *model,
                           char text[SADDLE_DESCRIPTION_SIZE])
{
    const struct saddle_edits *edits = &sweep->edits;
    struct listing list = {text, model, sweep->is_scale ? "factor on the " : "", .separator = ", "};
    bool any_is_open = false;
    *text = '\0';
    for (int32_t k = 0; k < edit_count(edits); k++)
        any_is_open |= saddle_edit_is_open(edit_at(edits, k).given);
    for (int32_t k = 0; k < edit_count(edits); k++) {
        struct edit edit = edit_at(edits, k);
        bool varies = any_is_open ? saddle_edit_is_open(edit.given)
                                  : edit.given->scale.is_given || edit.given->value.is_given;
        if (varies && edit.field >= 0)
            add_phrase(&list, "%s of %s", FIELD_WORDS[edit.field],
                       subject_of(&list, edit.is_row, edit.given->choice));
    }
    finish(&list);
}
