#include "proto/output.h"

#include <string.h>

static void pass_on(struct output *output, const void *bytes, size_t size)
{
    output->failed =
        output->failed || !output->sink.write(output->sink.context, bytes, size, output->error);
}

bool output_flush(struct output *output)
{
    pass_on(output, output->buffer, output->used);
    output->used = 0;
    return !output->failed;
}

void output_bytes(struct output *output, const void *bytes, size_t size)
{
    if (size > sizeof output->buffer - output->used)
        output_flush(output);
    if (size > sizeof output->buffer) {
        pass_on(output, bytes, size);
        return;
    }
    memcpy(output->buffer + output->used, bytes, size);
    output->used += size;
}

void output_text(struct output *output, const char *text)
{
    output_bytes(output, text, strlen(text));
}

void output_number(struct output *output, double value)
{
    char text[SADDLE_NUMBER_SIZE];
    output_bytes(output, text, (size_t)saddle_format_number(value, text));
}
