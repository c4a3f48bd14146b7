/* The starts of saddle.h. One that the library makes is one block of memory. */
#ifndef SADDLE_MODEL_START_H
#define SADDLE_MODEL_START_H

#include "model/reshape.h"

/* Fails unless its numbers are finite, and its statuses are such. */
bool start_is_valid(const struct saddle_start *start, const struct saddle_model *model,
                    struct saddle_error *error);
/* A copy for a model whose lines had the given places when the start was made, or without origins
 * the same places. A new row is basic, and a new column is not. NULL if out of memory. */
struct saddle_start *start_carried(const struct saddle_start *start,
                                   const struct saddle_model *model, const struct origins *origins);

#endif
