/* The changes of saddle.h, as both a fork and a live model make them.
 *
 * Each first finds its lines and checks its numbers, then gets the memory that it needs, and only
 * then touches the model. So a change that is refused leaves no trace. */
#ifndef SADDLE_MODEL_CHANGE_H
#define SADDLE_MODEL_CHANGE_H

#include "model/reshape.h"

/* saddle_model_change, which also keeps `origins` in step. */
bool model_change(struct saddle_model *model, const struct saddle_change *change,
                  struct origins *origins, struct saddle_error *error);

static inline bool changes_matrix(enum saddle_change_kind kind)
{
    return kind >= SADDLE_SET_COEFFICIENTS && kind <= SADDLE_DELETE_ROWS;
}

#endif
