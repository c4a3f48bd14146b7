#include "model/lines.h"

#include "support/string_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NOT_FOUND(...) (saddle_fail(error, SADDLE_INVALID_MODEL, __VA_ARGS__), -1)

static int32_t index_in_default_name(const struct saddle_model *model, bool rows, const char *name)
{
    char spare[SADDLE_NUMBER_SIZE];
    long index = *name ? strtol(name + 1, NULL, 10) : -1;
    bool fits = index >= 0 && index < line_count(model, rows) &&
                strcmp(name, line_name(model, rows, (int32_t)index, spare)) == 0;
    return fits ? (int32_t)index : -1;
}

int32_t find_line(const struct saddle_model *model, bool rows, const char *name, int32_t index,
                  struct saddle_error *error)
{
    const struct saddle_strings *names = line_names(model, rows);
    bool has_names = saddle_strings_count(names) > 0;
    if (!name)
        return index >= 0 && index < line_count(model, rows)
                   ? index
                   : NOT_FOUND("index %d is not among the model's %d %ss", index,
                               line_count(model, rows), line_word(rows));
    index = has_names ? saddle_strings_find(names, name) : index_in_default_name(model, rows, name);
    if (index < 0)
        return NOT_FOUND("none of the model's %ss is named '%.80s'", line_word(rows), name);
    if (has_names && strings_is_repeated(names, index))
        return NOT_FOUND("several %ss are named '%.80s'; give an index", line_word(rows), name);
    return index;
}

bool name_lines_by_default(struct saddle_model *model, bool rows, int32_t end,
                           struct saddle_error *error)
{
    struct saddle_strings **names = rows ? &model->row_names : &model->column_names;
    for (int64_t number = saddle_strings_count(*names); saddle_strings_count(*names) < end;
         number++) {
        char name[SADDLE_NUMBER_SIZE];
        snprintf(name, sizeof name, "%c%lld", rows ? 'r' : 'x', (long long)number);
        if (saddle_strings_find(*names, name) < 0 && !saddle_strings_add(names, name, error))
            return false;
    }
    return true;
}
