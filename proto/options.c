/* The Options message has a field for each row of the library's table, under the same name. */
#include "proto/fields.h"
#include "proto/submission.h"

#include <stdio.h>
#include <string.h>

static const char *field_text(field *f, const void *value, char spare[SADDLE_NUMBER_SIZE])
{
    if (f->type == PROTOBUF_C_TYPE_STRING)
        return *(char *const *)value;
    if (f->type == PROTOBUF_C_TYPE_BOOL)
        return *(const protobuf_c_boolean *)value ? "true" : "false";
    saddle_format_number(f->type == PROTOBUF_C_TYPE_DOUBLE ? *(const double *)value
                                                           : (double)*(const int64_t *)value,
                         spare);
    return spare;
}

bool options_from_message(struct saddle_options *options, const Saddle__Options *message,
                          struct saddle_error *error)
{
    for (unsigned k = 0; message && k < saddle__options__descriptor.n_fields; k++) {
        field *f = &saddle__options__descriptor.fields[k];
        char spare[SADDLE_NUMBER_SIZE];
        if (field_count(&message->base, f) > 0 &&
            !saddle_options_set(options, f->name,
                                field_text(f, field_element(&message->base, f, 0), spare), error))
            return false;
    }
    return true;
}

Saddle__Options *options_to_message(struct arena *arena, const struct saddle_options *options)
{
    Saddle__Options *message = NEW_MESSAGE(arena, options);
    for (unsigned k = 0; message && k < saddle__options__descriptor.n_fields; k++) {
        field *f = &saddle__options__descriptor.fields[k];
        void *value = field_element(&message->base, f, 0);
        char text[SADDLE_NUMBER_SIZE];
        double number = 0;
        if (!saddle_options_get(options, f->name, text))
            continue;
        field_mark(&message->base, f);
        saddle_parse_number(text, &number);
        if (f->type == PROTOBUF_C_TYPE_STRING)
            *(char **)value = arena_text(arena, text);
        else if (f->type == PROTOBUF_C_TYPE_BOOL)
            *(protobuf_c_boolean *)value = strcmp(text, "true") == 0;
        else if (f->type == PROTOBUF_C_TYPE_DOUBLE)
            *(double *)value = number;
        else
            *(int64_t *)value = (int64_t)number;
    }
    return message;
}

void options_overlay(struct saddle_options *options, const struct saddle_options *overrides)
{
    const struct saddle_option_info *info;
    struct saddle_error impossible;
    char value[SADDLE_NUMBER_SIZE];
    for (int k = 0; (info = saddle_option_info(k)); k++)
        if (saddle_options_get(overrides, info->name, value))
            saddle_options_set(options, info->name, value, &impossible);
}

enum {
    LINE_SIZE = 2 * SADDLE_NUMBER_SIZE + 2
};

char *options_to_text(struct arena *arena, const struct saddle_options *options)
{
    char text[OPTIONS_TEXT_SIZE] = "", value[SADDLE_NUMBER_SIZE];
    const struct saddle_option_info *info;
    for (int k = 0, length = 0; (info = saddle_option_info(k)); k++)
        if (saddle_options_get(options, info->name, value))
            length += snprintf(text + length, LINE_SIZE, "%s=%s\n", info->name, value);
    return arena_text(arena, text);
}

struct saddle_options *options_from_text(const char *text, const char *except,
                                         struct saddle_error *error)
{
    struct saddle_options *options = saddle_options_create(error);
    for (size_t length; options && *text; text += length + (text[length] == '\n')) {
        char line[LINE_SIZE], *value = line;
        length = strcspn(text, "\n");
        snprintf(line, sizeof line, "%.*s", (int)length, text);
        const char *name = strsep(&value, "=");
        if ((!except || strcmp(except, name) != 0) &&
            !saddle_options_set(options, name, value ? value : "", error)) {
            saddle_options_free(options);
            return NULL;
        }
    }
    return options;
}
