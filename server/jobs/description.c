#include "server/jobs/description.h"

#include "proto/edits.h"

#include <string.h>

char *join_phrases(struct arena *arena, char *first, char *second)
{
    return first && second ? arena_format(arena, "%s; %s", first, second) : first ? first : second;
}

char *describe_changes(struct arena *arena, const struct saddle_edits *edits, int64_t omitted,
                       const Saddle__Repair *rules, const struct saddle_model *model)
{
    char text[SADDLE_DESCRIPTION_SIZE];
    struct saddle_rules own = rules ? rules_from_message(arena, rules) : (struct saddle_rules){0};
    saddle_describe_fork(edits, omitted, rules ? &own : NULL, model, text);
    return *text ? arena_text(arena, text) : NULL;
}

char *describe_parameter(struct arena *arena, const struct saddle_sweep *sweep,
                         const struct saddle_model *model)
{
    char text[SADDLE_DESCRIPTION_SIZE];
    saddle_describe_sweep(sweep, model, text);
    return *text ? arena_text(arena, text) : NULL;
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
