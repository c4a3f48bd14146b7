/* What a fork has changed, and what a sweep varies, in words. libsaddle has those for the model.
 *
 * Each function gives NULL if there is nothing to say, or if the arena fails. */
#ifndef SERVER_JOBS_DESCRIPTION_H
#define SERVER_JOBS_DESCRIPTION_H

#include "proto/convert.h"

/* Two phrases as one. Either may be NULL. */
char *join_phrases(struct arena *arena, char *first, char *second);
/* As saddle_describe_fork and saddle_describe_sweep. */
char *describe_changes(struct arena *arena, const struct saddle_edits *edits, int64_t omitted,
                       const Saddle__Repair *rules, const struct saddle_model *model);
char *describe_parameter(struct arena *arena, const struct saddle_sweep *sweep,
                         const struct saddle_model *model);
/* Such as "tolerance=1e-09", for each option that `options` has and `before` has otherwise. */
char *describe_options(struct arena *arena, const struct saddle_options *options,
                       const struct saddle_options *before);

#endif
