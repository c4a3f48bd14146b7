/* A bound as people write a constraint. */
#include "model/model.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* No term is begun in the last LAST_TERM bytes, so that one and the ending always fit. */
enum {
    LONGEST_NAME = 80,
    LAST_TERM = 2 * LONGEST_NAME + SADDLE_NUMBER_SIZE
};

static char *add_term(char *end, bool is_first, double value, const char *name)
{
    end = stpcpy(end, value < 0 ? (is_first ? "-" : " - ") : is_first ? "" : " + ");
    if (fabs(value) != 1) {
        end += saddle_format_number(fabs(value), end);
        *end++ = ' ';
    }
    size_t length = strnlen(name, LONGEST_NAME);
    while ((name[length] & 0xc0) == 0x80)
        length--;
    return stpcpy(mempcpy(end, name, length), name[length] ? "..." : "");
}

static char *add_row(char *text, const struct saddle_model *model, int32_t row)
{
    char spare[SADDLE_NUMBER_SIZE], *end = text;
    int64_t at = model->row_starts[row], stop = model->row_starts[row + 1];
    for (; at < stop && end - text < SADDLE_BOUND_TEXT_SIZE - LAST_TERM; at++)
        end = add_term(end, end == text, model->entry_values[at],
                       saddle_column_name(model, model->entry_columns[at], spare));
    if (at < stop)
        end += snprintf(end, SADDLE_NUMBER_SIZE, " + (%d more)", (int)(stop - at));
    return end == text ? stpcpy(text, "0") : end;
}

void saddle_bound_text(const struct saddle_model *model, bool is_row, struct saddle_bound bound,
                       char text[SADDLE_BOUND_TEXT_SIZE])
{
    char spare[SADDLE_NUMBER_SIZE];
    const double *lower = is_row ? model->row_lower : model->column_lower;
    const double *upper = is_row ? model->row_upper : model->column_upper;
    char *end = is_row ? add_row(text, model, bound.index)
                       : add_term(text, true, 1, saddle_column_name(model, bound.index, spare));
    saddle_format_number((bound.is_upper ? upper : lower)[bound.index] + 0.0,
                         stpcpy(end, bound.is_upper ? " <= " : " >= "));
}
