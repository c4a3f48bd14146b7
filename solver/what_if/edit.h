/* One edit of costs or bounds, seen alike whether it is of columns or of rows. */
#ifndef SADDLE_WHAT_IF_EDIT_H
#define SADDLE_WHAT_IF_EDIT_H

#include "what_if/picker.h"

enum field {
    COST,
    LOWER,
    UPPER,
    BOTH_BOUNDS,
    RIGHT_HAND_SIDE /* those of a row's bounds that are finite */
};

struct edit {
    bool is_row;
    int32_t position;
    const struct saddle_edit *given;
    int field; /* that its scale or its value is for: an enum field, or -1 if it is invalid */
    struct saddle_number settings[BOTH_BOUNDS]; /* by field */
};

static inline int32_t edit_count(const struct saddle_edits *edits)
{
    return edits->column_count + edits->row_count;
}

/* The columns' edits come first. */
struct edit edit_at(const struct saddle_edits *edits, int32_t k);
/* Applies `columns` and `rows` in order. The model must then be finished again. */
bool apply_edits(struct saddle_model *model, const struct saddle_edits *edits,
                 struct saddle_permit permit, struct saddle_error *error);
/* What the first line that an edit picks has in its field. */
bool present_value(const struct saddle_model *model, struct edit edit, double *value,
                   struct saddle_error *error);

#endif
