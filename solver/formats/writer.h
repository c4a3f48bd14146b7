/* Buffered text output of a model, shared by the MPS and LP writers. */
#ifndef SADDLE_FORMATS_WRITER_H
#define SADDLE_FORMATS_WRITER_H

#include "saddle.h"

/* A failure is remembered, and later calls do nothing. */
struct writer {
    const struct saddle_model *model;
    struct saddle_strings *row_names, *column_names; /* distinct, and valid in the format */
    char objective_name[SADDLE_NUMBER_SIZE];
    struct saddle_sink sink;
    struct saddle_error *error;
    bool failed;
    size_t used;
    char buffer[1 << 16];
};

/* Writes each text up to a NULL. */
void write_texts(struct writer *writer, ...) __attribute__((sentinel));
#define WRITE(...) write_texts(writer, __VA_ARGS__, NULL)
void writer_flush(struct writer *writer);
/* The text of a finite number, valid to the end of the enclosing block. */
#define NUMBER(value) number_text(value, (char[SADDLE_NUMBER_SIZE]){0})
const char *number_text(double value, char text[SADDLE_NUMBER_SIZE]);

void write_mps(struct writer *writer);
void write_lp(struct writer *writer);

#endif
