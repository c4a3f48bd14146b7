#include "server/jobs/job_options.h"

#include "proto/submission.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    LINE_SIZE = 2 * SADDLE_NUMBER_SIZE + 2,
    MAX_OPTIONS = 64
};

char *options_to_text(struct arena *arena, const struct saddle_options *options)
{
    char text[MAX_OPTIONS * LINE_SIZE] = "", value[SADDLE_NUMBER_SIZE];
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
        if ((!except || choice_index(except, name) < 0) &&
            !saddle_options_set(options, name, value ? value : "", error)) {
            saddle_options_free(options);
            return NULL;
        }
    }
    return options;
}

double option_number(const struct saddle_options *options, const char *name, double otherwise)
{
    char text[SADDLE_NUMBER_SIZE];
    double value;
    if (!saddle_options_get(options, name, text))
        return otherwise;
    return saddle_parse_number(text, &value) ? value : INFINITY;
}

bool option_is_set(const struct saddle_options *options, const char *name)
{
    char text[SADDLE_NUMBER_SIZE];
    return saddle_options_get(options, name, text);
}

void option_default(struct saddle_options *options, const char *name, double value)
{
    char text[SADDLE_NUMBER_SIZE];
    struct saddle_error impossible;
    saddle_format_number(value, text);
    if (!option_is_set(options, name))
        saddle_options_set(options, name, text, &impossible);
}
