/* Changes the shape of a finished model in place: its entries, and which lines it has.
 *
 * Nothing here checks its input. Each function that can fail does so for want of memory, and then
 * leaves the model as it was. */
#ifndef SADDLE_MODEL_RESHAPE_H
#define SADDLE_MODEL_RESHAPE_H

#include "saddle.h"

/* Where each line was at some earlier time, or NEW_LINE. Both arrays are from malloc. Wherever
 * origins are taken they are kept in step with the model, and may be NULL. */
struct origins {
    int32_t *rows, *columns;
};

enum {
    NEW_LINE = -1
};

/* Makes now the earlier time. They begin zeroed. False if out of memory; free them either way. */
bool origins_reset(struct origins *origins, const struct saddle_model *model);
void origins_free(struct origins *origins);

struct entry {
    int32_t row, column;
    double value;
};

/* Makes room for so many more lines of one kind, and entries. */
bool reserve_room(struct saddle_model *model, bool rows, int32_t lines, int64_t entries,
                  struct origins *origins);
/* These two require that room. New lines have no names, no entries, and the usual bounds. */
void append_lines(struct saddle_model *model, bool rows, int32_t count, struct origins *origins);
/* The entries are distinct, and in the model's order. A value of 0 removes one. They are used up.
 */
void set_entries(struct saddle_model *model, struct entry *entries, int64_t count);

bool drop_lines(struct saddle_model *model, bool rows, const bool *dropped,
                struct origins *origins);

#endif
