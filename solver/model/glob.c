/* Names picked by a glob. */
#include "model/model.h"

#include <string.h>

enum {
    MOST_GLOB_BYTES = 1000
};

static const char *after_character(const char *text)
{
    do
        text++;
    while ((*text & 0xc0) == 0x80);
    return text;
}

/* After a mismatch only the last star takes more text, so the time is at most the product of the
 * two lengths. */
bool saddle_glob_matches(const char *glob, const char *name)
{
    const char *after_star = NULL, *star_end = NULL;
    while (*name) {
        const char *plain = glob + (glob[0] == '\\' && glob[1]);
        if (*glob == '*') {
            after_star = ++glob;
            star_end = name;
        } else if (*glob == '?' || *plain == *name) {
            name = *glob == '?' ? after_character(name) : name + 1;
            glob = plain + 1;
        } else if (after_star) {
            glob = after_star;
            name = star_end = after_character(star_end);
        } else {
            return false;
        }
    }
    return glob[strspn(glob, "*")] == '\0';
}

static bool ends_in_escape(const char *glob)
{
    for (; *glob; glob++)
        if (*glob == '\\' && *++glob == '\0')
            return true;
    return false;
}

int32_t saddle_model_match(const struct saddle_model *model, bool rows, const char *glob,
                           int32_t *lines, struct saddle_error *error)
{
    if (strlen(glob) > MOST_GLOB_BYTES)
        return saddle_fail(error, SADDLE_INVALID_MODEL, "the pattern is longer than %d bytes",
                           MOST_GLOB_BYTES);
    if (ends_in_escape(glob))
        return saddle_fail(error, SADDLE_INVALID_MODEL,
                           "the pattern '%.80s' ends in a backslash, which escapes nothing", glob);
    char spare[SADDLE_NUMBER_SIZE];
    int32_t count = 0;
    for (int32_t k = 0; k < (rows ? model->rows : model->columns); k++)
        if (saddle_glob_matches(glob,
                                (rows ? saddle_row_name : saddle_column_name)(model, k, spare)))
            lines[count++] = k;
    if (count == 0)
        saddle_fail(
            error, SADDLE_INVALID_MODEL, "the pattern '%.80s' fits none of the model's %s%s", glob,
            rows ? "rows" : "columns", strpbrk(glob, "[^$+|") ? "; only * and ? are wild" : "");
    return count;
}
