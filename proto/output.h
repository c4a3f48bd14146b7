/* Buffered text into a sink. A failure is remembered, and later calls do nothing. */
#ifndef PROTO_OUTPUT_H
#define PROTO_OUTPUT_H

#include "saddle.h"

struct output {
    struct saddle_sink sink;
    struct saddle_error *error;
    bool failed;
    size_t used;
    char buffer[8192];
};

void output_bytes(struct output *output, const void *bytes, size_t size);
void output_text(struct output *output, const char *text);
void output_number(struct output *output, double value);
/* Returns false if anything has failed. */
bool output_flush(struct output *output);

#endif
