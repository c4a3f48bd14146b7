/* Hands a model to its format's writer. */
#include "formats/writer.h"

#include <stdio.h>
#include <string.h>

bool saddle_model_write(const struct saddle_model *model, enum saddle_format format,
                        struct saddle_sink sink, struct saddle_error *error)
{
    struct writer *writer = writer_open(model, format, sink, error);
    if (!writer)
        return false;
    char *objective = strcpy(writer->objective_name, "obj");
    for (int k = 1; saddle_strings_find(writer->names.rows, objective) >= 0; k++)
        snprintf(objective, sizeof writer->objective_name, "obj%d", k);
    (format == SADDLE_FORMAT_MPS ? write_mps : write_lp)(writer);
    return writer_close(writer);
}
