/* Rows that a reduction collects, entry by entry, and adds to the model when it has done with it.
 */
#ifndef SADDLE_INTEGER_PRESOLVE_NEW_ROWS_H
#define SADDLE_INTEGER_PRESOLVE_NEW_ROWS_H

#include "saddle.h"

/* Begins zeroed. */
struct new_rows {
    struct new_row {
        int64_t end;
        double lower, upper;
    } *rows;
    struct new_entry {
        int32_t column;
        double value;
    } *entries;
    int64_t count, capacity, entry_count, entry_capacity;
    bool failed;
};

void new_rows_put(struct new_rows *rows, int32_t column, double value);
void new_rows_end(struct new_rows *rows, double lower, double upper);
/* False if memory has run out at any time. */
bool new_rows_add_to(const struct new_rows *rows, struct saddle_model *model);
void new_rows_free(struct new_rows *rows);

#endif
