/* What differs between two models, or two answers. Rows and columns are matched by name, and those
 * that share a name in their order. Each function gives NULL, and fails the arena, if out of
 * memory. */
#ifndef PROTO_DIFFERENCE_H
#define PROTO_DIFFERENCE_H

#include "proto/convert.h"

struct solved_model {
    const struct saddle_model *model;
    const struct saddle_result *result;
};

Saddle__Changes *model_changes(struct arena *arena, const struct saddle_model *from,
                               const struct saddle_model *to, struct page page);
/* The columns' values and the rows' duals, which count as 0 where a model lacks the line. */
Saddle__Changes *answer_changes(struct arena *arena, struct solved_model from,
                                struct solved_model to, struct page page);

#endif
