/* The part of a model that a conflict is about. */
#ifndef SADDLE_MODEL_SUBMODEL_H
#define SADDLE_MODEL_SUBMODEL_H

#include "saddle.h"

/* saddle_conflict_model, which can leave out the names. */
struct saddle_model *submodel_of(const struct saddle_model *model,
                                 const struct saddle_conflict *conflict, bool with_names,
                                 struct saddle_error *error);

#endif
