#include "formats/readers.h"

#include "support/error.h"

bool refuse_part(struct builder *builder, int64_t line, const char *part)
{
    return fail_at_line(builder->error, line,
                        "%s are not supported: Saddle solves only linear programs", part);
}

bool relax_column(struct builder *builder, int64_t line, int32_t column)
{
    struct saddle_error *error = builder->error;
    const char *name = saddle_strings_at(builder->model.column_names, column);
    if (saddle_model_relax(&builder->model, name, builder->options, error))
        return true;
    return error->code == SADDLE_INVALID_MODEL && fail_at_line(error, line, "%s", error->message);
}
