#include "formats/writer.h"

#include <stdarg.h>

void writer_flush(struct writer *writer)
{
    writer->failed = writer->failed || !writer->sink.write(writer->sink.context, writer->buffer,
                                                           writer->used, writer->error);
    writer->used = 0;
}

void write_texts(struct writer *writer, ...)
{
    va_list texts;
    va_start(texts, writer);
    for (const char *text; (text = va_arg(texts, const char *));) {
        for (; *text; text++) {
            if (writer->used == sizeof writer->buffer)
                writer_flush(writer);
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
