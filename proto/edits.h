/* A fork's edits and a repair's rules, from messages to libsaddle's types. What is made here is
 * from the arena, and points into the messages. Where no error is taken, a failure is the arena's.
 */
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

struct saddle_edits edits_from_message(struct arena *arena, const Saddle__Edits *message);
/* With its changes and its deletions. */
bool edits_from_fork(struct arena *arena, const Saddle__ForkRequest *request,
                     struct saddle_edits *edits, struct saddle_error *error);
struct saddle_rules rules_from_message(struct arena *arena, const Saddle__Repair *message);

/* A copy with `number` as the value or the scale of each open edit. */
Saddle__Edits *edits_filled(struct arena *arena, const Saddle__Edits *edits, bool is_scale,
                            double number);

#endif
