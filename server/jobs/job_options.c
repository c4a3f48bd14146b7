#include "server/jobs/job_options.h"

#include <math.h>
#include <string.h>

double option_number(const struct saddle_options *options, const char *name, double otherwise)
{
    char text[SADDLE_NUMBER_SIZE];
    double value;
    if (!saddle_options_get(options, name, text))
        return otherwise;
    return saddle_parse_number(text, &value) ? value : INFINITY;
}

bool option_is(const struct saddle_options *options, const char *name, const char *value)
{
    char text[SADDLE_NUMBER_SIZE];
    return saddle_options_get(options, name, text) && strcmp(text, value) == 0;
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
