/* One edit, seen alike whether it is of a column or of a row. */
#ifndef PROTO_EDIT_H
#define PROTO_EDIT_H

#include "proto/picker.h"

enum field {
    COST,
    LOWER,
    UPPER,
    BOTH_BOUNDS,
    RIGHT_HAND_SIDE /* those of a row's bounds that are finite */
};

struct number {
    bool is_given;
    double value;
};

/* A ColumnEdit or a RowEdit. */
struct edit {
    bool is_row;
    size_t position;
    struct choice choice;
    struct number scale, value;
    const char *field;
    struct number settings[BOTH_BOUNDS]; /* by field */
};

/* The columns' edits come first. */
struct edit edit_at(const Saddle__Edits *edits, size_t k);
/* Whether it has no number. */
bool is_open(struct edit edit);
/* The enum field that its scale or its value is for, or -1. */
int field_of(const struct edit *edit);

#endif
