/* Assembles a model whose size is not known in advance, from entries in any order. */
#ifndef SADDLE_MODEL_BUILDER_H
#define SADDLE_MODEL_BUILDER_H

#include "saddle.h"

struct builder_line {
    double lower, upper, cost;
    unsigned flags; /* the reader's own notes */
    bool is_integer;
};

struct builder_entry {
    int32_t row, column;
    double value;
};

struct builder {
    /* Sizes, sense, offset, names and warnings. Its arrays are made at the end. */
    struct saddle_model model;
    struct builder_line *rows, *columns;
    struct builder_entry *entries;
    int64_t entry_count;
    int64_t row_capacity, column_capacity, entry_capacity;
    bool warn_of_repeats;                 /* of one row and column, which always add up */
    const struct saddle_options *options; /* may be NULL */
    const struct saddle_limits *limits;   /* may be NULL */
    struct saddle_error *error;
};

#define REPEATED_ENTRIES_WARNING "a column has several values in one row; they are added up"

/* Add a free row, or a column in [0, inf), and return its index; -1 on failure. */
int32_t builder_add_row(struct builder *builder, const char *name);
int32_t builder_add_column(struct builder *builder, const char *name);
bool builder_add_entry(struct builder *builder, int32_t row, int32_t column, double value);

/* The memory that it would take to finish the model as it is now. */
int64_t builder_peak_bytes(const struct builder *builder);
/* The finished model. Names that are not UTF-8 are taken as Windows-1252, which covers Latin-1. */
struct saddle_model *builder_finish(struct builder *builder);
void builder_free(struct builder *builder);

#endif
