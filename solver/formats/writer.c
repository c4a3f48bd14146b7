#include "formats/writer.h"

#include "support/error.h"

#include <stdarg.h>
#include <stdlib.h>

static void flush(struct writer *writer)
{
    writer->failed = writer->failed || !writer->sink.write(writer->sink.context, writer->buffer,
                                                           writer->used, writer->error);
    writer->used = 0;
}

struct writer *writer_open(const struct saddle_model *model, enum saddle_format format,
                           struct saddle_sink sink, struct saddle_error *error)
{
    struct writer *writer = calloc(1, sizeof *writer);
    if (!writer) {
        out_of_memory(error);
        return NULL;
    }
    writer->model = model;
    writer->sink = sink;
    writer->error = error;
    writer->failed = !file_names_choose(&writer->names, model, format, error);
    if (!writer->failed)
        return writer;
    writer_close(writer);
    return NULL;
}

bool writer_close(struct writer *writer)
{
    flush(writer);
    bool ok = !writer->failed;
    file_names_free(&writer->names);
    free(writer);
    return ok;
}

void write_texts(struct writer *writer, ...)
{
    va_list texts;
    va_start(texts, writer);
    for (const char *text; (text = va_arg(texts, const char *));) {
        for (; *text; text++) {
            if (writer->used == sizeof writer->buffer)
                flush(writer);
            writer->buffer[writer->used++] = *text;
        }
    }
    va_end(texts);
}

const char *number_text(double value, char text[SADDLE_NUMBER_SIZE])
{
    saddle_format_number(value, text);
    return text;
}
