/* A fork's changes to costs and bounds. */
#ifndef PROTO_EDITS_H
#define PROTO_EDITS_H

#include "proto/convert.h"

/* Of a ForkRequest or a SweepRequest. */
#define EDITS_IN(request)                                                                          \
    ((Saddle__Edits){PROTOBUF_C_MESSAGE_INIT(&saddle__edits__descriptor), (request)->n_columns,    \
                     (request)->columns, (request)->n_rows, .rows = (request)->rows})

#define COPY_EDITS(request, edits)                                                                 \
    ((request)->n_columns = (edits).n_columns, (request)->columns = (edits).columns,               \
     (request)->n_rows = (edits).n_rows, (request)->rows = (edits).rows)

static inline size_t edit_count(const Saddle__Edits *edits)
{
    return edits->n_columns + edits->n_rows;
}

/* Applies them in order, and finishes the model again. */
bool edits_apply(const Saddle__Edits *edits, struct saddle_model *model,
                 struct saddle_permit permit, struct saddle_error *error);

/* An edit that has no number is open, and a sweep fills it in. */

/* A copy with `number` as the value or the scale of each open edit. NULL if the arena fails. */
Saddle__Edits *edits_filled(struct arena *arena, const Saddle__Edits *edits, bool is_scale,
                            double number);
/* What the model has where the first open edit would put its value. Fails if none is open. */
bool edits_present_value(const Saddle__Edits *edits, const struct saddle_model *model,
                         double *value, struct saddle_error *error);

#endif
