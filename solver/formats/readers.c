#include "formats/readers.h"

#include "support/error.h"

bool refuse_part(struct builder *builder, int64_t line, const char *part)
{
    return fail_at_line(
        builder->error, line,
        "%s are not supported: Saddle solves only linear models, with or without integers", part);
}
