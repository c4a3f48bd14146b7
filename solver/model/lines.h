/* A model's rows and its columns, seen alike, and how one is found by its name or its index. */
#ifndef SADDLE_MODEL_LINES_H
#define SADDLE_MODEL_LINES_H

#include "saddle.h"

static inline int32_t line_count(const struct saddle_model *model, bool rows)
{
    return rows ? model->rows : model->columns;
}

static inline const char *line_word(bool rows)
{
    return rows ? "row" : "column";
}

static inline const struct saddle_strings *line_names(const struct saddle_model *model, bool rows)
{
    return rows ? model->row_names : model->column_names;
}

static inline const char *line_name(const struct saddle_model *model, bool rows, int32_t line,
                                    char spare[SADDLE_NUMBER_SIZE])
{
    return (rows ? saddle_row_name : saddle_column_name)(model, line, spare);
}

static inline double *lower_bounds(const struct saddle_model *model, bool rows)
{
    return rows ? model->row_lower : model->column_lower;
}

static inline double *upper_bounds(const struct saddle_model *model, bool rows)
{
    return rows ? model->row_upper : model->column_upper;
}

/* The one line with this name, or if that is NULL with this index. In a model without names, lines
 * go by names such as x7. Gives -1 with an error that does not yet say where it was asked for. */
int32_t find_line(const struct saddle_model *model, bool rows, const char *name, int32_t index,
                  struct saddle_error *error);

/* Gives each line from the first that has no name up to `end` the name that it goes by, or one with
 * a higher number if that is taken. */
bool name_lines_by_default(struct saddle_model *model, bool rows, int32_t end,
                           struct saddle_error *error);

#endif
