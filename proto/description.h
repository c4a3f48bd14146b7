/* What a fork has changed, and what a sweep varies, in words. The edits must be valid.
 *
 * With a model, a line that was picked by its index goes by its name. Each function gives NULL if
 * there is nothing to say, or if the arena fails. */
#ifndef PROTO_DESCRIPTION_H
#define PROTO_DESCRIPTION_H

#include "proto/convert.h"

/* Two phrases as one. Either may be NULL. */
char *join_phrases(struct arena *arena, char *first, char *second);
/* Such as "cost of gas_* × 2; emissions ≤ 34; repair". Any argument but the arena may be NULL. */
char *describe_changes(struct arena *arena, const Saddle__Edits *edits, const Saddle__Repair *rules,
                       const struct saddle_model *model);
/* Such as "tolerance=1e-09", for each option that `options` has and `before` has otherwise. */
char *describe_options(struct arena *arena, const struct saddle_options *options,
                       const struct saddle_options *before);
/* Such as "factor on the cost of gas_*". If no edit is open, all count. */
char *describe_parameter(struct arena *arena, const Saddle__Edits *edits, bool is_scale,
                         const struct saddle_model *model);

#endif
