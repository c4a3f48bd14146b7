#include "formats/lp_ambiguity.h"

#include "model/model.h"
#include "support/error.h"
#include "support/string_list.h"

#include <stdio.h>
#include <string.h>

void watch_name(struct ambiguities *ambiguities, const struct tokens *token, int32_t column)
{
    unsigned *flags = &token->builder->columns[column].flags;
    const char *end = token->start + strlen(token->text);
    bool is_hyphen = token->follows_hyphen || (end[0] == '-' && (unsigned char)end[1] > ' ');
    if (token->writer != WRITER_UNKNOWN || (!is_hyphen && !token->touches_operand)) {
        *flags |= COLUMN_SEEN_ALONE;
    } else if (!(*flags & COLUMN_DOUBTED) && ambiguities->count < MOST_DOUBTS) {
        struct doubt *doubt = &ambiguities->doubts[ambiguities->count++];
        *doubt = (struct doubt){column, token->lines->number, is_hyphen, ""};
        const char *text = tokens_unbroken_text(token);
        snprintf(doubt->text, sizeof doubt->text, "%.*s", (int)strcspn(text, " \t"), text);
        *flags |= is_hyphen ? COLUMN_DOUBTED : 0;
    }
}

/* Such as a year or a serial number, which are more common in names than as coefficients. */
static bool starts_like_a_label(const char *text)
{
    text += *text == '-' || *text == '+';
    size_t digits = strspn(text, "0123456789");
    return text[digits] != '.' && (digits >= 4 || (digits > 1 && *text == '0'));
}

/* A sum that ends in a semicolon would otherwise give its last column a twin. */
static bool refuse_twins_with_semicolons(struct builder *builder)
{
    const struct saddle_strings *names = builder->model.column_names;
    for (int32_t j = 0; j < builder->model.columns; j++) {
        const char *name = saddle_strings_at(names, j);
        size_t length = strlen(name);
        if (name[length - 1] == ';' && strings_find(names, name, length - 1) >= 0)
            return saddle_fail(builder->error, SADDLE_INVALID_MODEL,
                               "'%.80s' can be a name of its own, or '%.*s' at the end of a "
                               "statement as in lp_solve's format; remove the semicolon or rename "
                               "the column",
                               name, (int)(length > 80 ? 80 : length - 1), name);
    }
    return true;
}

bool settle_ambiguities(const struct ambiguities *ambiguities, const struct tokens *token)
{
    struct builder *builder = token->builder;
    const struct doubt *possible = NULL;
    for (int k = 0; !token->typed_tightly && k < ambiguities->count; k++) {
        const struct doubt *doubt = &ambiguities->doubts[k];
        bool seen_alone = builder->columns[doubt->column].flags & COLUMN_SEEN_ALONE;
        if (doubt->is_hyphen && !seen_alone && token->has_spaced_signs)
            return refuse_hyphen(builder, doubt->line, doubt->text);
        if (!possible && (doubt->is_hyphen || !seen_alone || starts_like_a_label(doubt->text)))
            possible = doubt;
    }
    return (token->writer != WRITER_UNKNOWN || refuse_twins_with_semicolons(builder)) &&
           (!possible ||
            model_warn(
                &builder->model, builder->error,
                "line %lld: '%s' is read as %s, not as one name; blanks would make that certain",
                (long long)possible->line, possible->text,
                possible->is_hyphen ? "a subtraction" : "a number times a name"));
}
