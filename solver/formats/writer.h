/* Buffered text output of a model or a basis. */
#ifndef SADDLE_FORMATS_WRITER_H
#define SADDLE_FORMATS_WRITER_H

#include "formats/file_names.h"

/* A failure is remembered, and later calls do nothing. */
struct writer {
    const struct saddle_model *model;
    struct file_names names;
    char objective_name[SADDLE_NUMBER_SIZE];
    struct saddle_sink sink;
    struct saddle_error *error;
    bool failed;
    size_t used;
    char buffer[1 << 16];
};

struct writer *writer_open(const struct saddle_model *model, enum saddle_format format,
                           struct saddle_sink sink, struct saddle_error *error);
/* Frees the writer, and returns whether all has been written. */
bool writer_close(struct writer *writer);

/* Writes each text up to a NULL. */
void write_texts(struct writer *writer, ...) __attribute__((sentinel));
#define WRITE(...) write_texts(writer, __VA_ARGS__, NULL)
/* The text of a finite number, valid to the end of the enclosing block. */
#define NUMBER(value) number_text(value, (char[SADDLE_NUMBER_SIZE]){0})
const char *number_text(double value, char text[SADDLE_NUMBER_SIZE]);

void write_mps(struct writer *writer);
void write_lp(struct writer *writer);

#endif
