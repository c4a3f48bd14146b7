/* Recognises a model file's format from its content. */
#include "formats/readers.h"
#include "support/error.h"
#include "support/memory.h"
#include "support/numeric.h"

#include <string.h>
#include <strings.h>

static bool starts_mps(const char *line)
{
    static const char *const openings[] = {"*", "NAME", "ROWS", "OBJSENS", "OBJNAME"};
    for (int k = 0; k < COUNT_OF(openings); k++)
        if (strncasecmp(line, openings[k], strlen(openings[k])) == 0)
            return true;
    return false;
}

static bool read_text(struct lines *lines, struct builder *builder)
{
    for (char *line; (line = lines_next(lines));) {
        line = skip_blanks(line);
        if (*line == '\0')
            continue;
        lines_put_back(lines);
        return starts_mps(line) ? read_mps(lines, builder) : read_lp(lines, builder);
    }
    return !lines->failed &&
           saddle_fail(builder->error, SADDLE_INVALID_MODEL, "the model is empty");
}

static bool refuse_zip(struct saddle_source plain, struct saddle_error *error)
{
    struct saddle_span start;
    if (!saddle_unpack_peek(plain, &start, error))
        return false;
    return start.size < 4 || memcmp(start.bytes, "PK\3\4", 4) != 0 ||
           saddle_fail(error, SADDLE_INVALID_MODEL,
                       "this is a zip archive; send the model itself, plain or compressed with "
                       "gzip, bzip2, xz or zstd");
}

/* A line is parsed whole, and three of its characters can make an entry. */
enum {
    BYTES_PER_CHARACTER = 10
};

/* The text, for as long as a permit allows the memory that it turns into. */
struct metered_text {
    struct saddle_source plain;
    struct saddle_permit permit;
    const struct builder *builder;
    const struct lines *lines;
    int64_t granted;
};

static ptrdiff_t read_metered(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct metered_text *self = context;
    int64_t wanted =
        more(self->granted, builder_peak_bytes(self->builder) +
                                BYTES_PER_CHARACTER * (self->lines->end + (int64_t)size));
    if (!saddle_permit_ask(self->permit, wanted - self->granted, error))
        return -1;
    self->granted = wanted;
    return self->plain.read(self->plain.context, buffer, size, error);
}

struct saddle_model *saddle_model_read(struct saddle_source source,
                                       const struct saddle_options *options,
                                       const struct saddle_limits *limits,
                                       struct saddle_error *error)
{
    return saddle_model_read_with(source, options, limits, (struct saddle_permit){0}, error);
}

struct saddle_model *saddle_model_read_with(struct saddle_source source,
                                            const struct saddle_options *options,
                                            const struct saddle_limits *limits,
                                            struct saddle_permit permit, struct saddle_error *error)
{
    struct builder builder = {.options = options, .limits = limits, .error = error};
    struct lines lines = {0};
    struct saddle_source plain = {0};
    bool ok = saddle_unpack_open(&plain, source, limits ? limits->bytes : 0, error) &&
              refuse_zip(plain, error) &&
              lines_open(&lines, plain, limits ? limits->memory / 16 : 0, error);
    struct metered_text text = {plain, permit, &builder, &lines, 0};
    lines.source = (struct saddle_source){read_metered, &text};
    ok = ok && read_text(&lines, &builder);
    lines_close(&lines);
    saddle_unpack_close(plain);
    struct saddle_model *model = ok ? builder_finish(&builder) : NULL;
    builder_free(&builder);
    return model;
}
