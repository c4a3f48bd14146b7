#include "formats/file_names.h"

#include "formats/lp_tokens.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

static bool is_plain_mps_name(const char *name)
{
    for (const char *at = name; *at; at++)
        if (is_blank(*at))
            return false;
    return *name && !strchr("*$'", *name);
}

/* Keeps the names that the format allows. Others, and repeats, become the like of "x7_ITEM_1". */
static bool choose_names(struct saddle_strings **chosen, const struct saddle_strings *names,
                         int32_t count, char prefix, enum saddle_format format,
                         struct saddle_error *error)
{
    for (int32_t k = 0; k < count; k++) {
        const char *name = k < saddle_strings_count(names) ? saddle_strings_at(names, k) : "";
        char made[128];
        bool plain = format == SADDLE_FORMAT_MPS ? is_plain_mps_name(name) : is_plain_lp_name(name);
        for (int attempt = 0; !plain || saddle_strings_find(*chosen, name) >= 0; attempt++) {
            if (attempt == 0)
                snprintf(made, sizeof made, "%c%d%s%.60s", prefix, k, *name ? "_" : "", name);
            else
                snprintf(made, sizeof made, "%c%d_%d", prefix, k, attempt);
            for (char *at = made; *at; at++)
                *at = (unsigned char)*at < 0x80 && isalnum((unsigned char)*at) ? *at : '_';
            name = made;
            plain = saddle_strings_find(names, made) < 0;
        }
        if (!saddle_strings_add(chosen, name, error))
            return false;
    }
    return true;
}

bool file_names_choose(struct file_names *names, const struct saddle_model *model,
                       enum saddle_format format, struct saddle_error *error)
{
    return choose_names(&names->rows, model->row_names, model->rows, 'r', format, error) &&
           choose_names(&names->columns, model->column_names, model->columns, 'x', format, error);
}

void file_names_free(struct file_names *names)
{
    saddle_strings_free(names->rows);
    saddle_strings_free(names->columns);
}
