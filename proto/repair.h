/* From a repair's rules to its weights, and from its outcome to its report. */
#ifndef PROTO_REPAIR_H
#define PROTO_REPAIR_H

#include "proto/convert.h"

/* As saddle_repair_elastic takes them, from `arena`. NULL on failure. */
double *repair_weights(struct arena *arena, const Saddle__Repair *rules,
                       const struct saddle_model *model, struct saddle_permit permit,
                       struct saddle_error *error);
/* Lists the bounds in which the two models differ. NULL if the arena fails. */
Saddle__RepairReport *repair_report(struct arena *arena, const struct saddle_model *model,
                                    const struct saddle_model *repaired, const double *weights);

#endif
