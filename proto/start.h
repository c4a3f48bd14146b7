/* The point and the basis that a solve starts from. */
#ifndef PROTO_START_H
#define PROTO_START_H

#include "proto/convert.h"

/* Fails unless every part that is given fits the model. */
bool start_check(const Saddle__Start *start, const struct saddle_model *model,
                 struct saddle_error *error);
/* The rest require a start that has been checked, and give NULL or false on failure. */
Saddle__Start *start_copy(struct arena *arena, const Saddle__Start *start,
                          struct saddle_error *error);
bool start_apply(const Saddle__Start *start, struct saddle_solver *solver,
                 struct saddle_error *error);

/* Each points into its source. The first fails only with the arena. */
struct saddle_start start_from_message(struct arena *arena, const Saddle__Start *message);
Saddle__Start *start_to_message(struct arena *arena, const struct saddle_start *start,
                                const struct saddle_model *model, struct saddle_error *error);
/* Gives `*start`, which may be NULL, the basis of a file in the MPS basis format. */
bool start_read_basis(struct arena *arena, Saddle__Start **start, struct saddle_source source,
                      const struct saddle_model *model, struct saddle_error *error);

#endif
