/* The names under which a model's rows and columns stand in a file that Saddle writes. */
#ifndef SADDLE_FORMATS_FILE_NAMES_H
#define SADDLE_FORMATS_FILE_NAMES_H

#include "saddle.h"

/* They are distinct, and valid in the format. Begins zeroed. */
struct file_names {
    struct saddle_strings *rows, *columns;
};

/* Free them either way. */
bool file_names_choose(struct file_names *names, const struct saddle_model *model,
                       enum saddle_format format, struct saddle_error *error);
void file_names_free(struct file_names *names);

#endif
