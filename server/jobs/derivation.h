/* How a fork's model comes from its parent's. It is stored as a byte for the version, a checksum,
 * and a Derivation message. */
#ifndef SERVER_JOBS_DERIVATION_H
#define SERVER_JOBS_DERIVATION_H

#include "proto/convert.h"
#include "server/store/job_rows.h"

/* From `arena`, which fails if this does. */
struct saddle_span derivation_encode(struct arena *arena, const Saddle__Derivation *derivation);
/* For a job that has one. From `arena`. */
Saddle__Derivation *derivation_read(struct database *db, const struct job *job, struct arena *arena,
                                    struct saddle_error *error);
/* What the job's sweep varies, in words. NULL if that cannot be read. */
char *sweep_parameter(struct database *db, const struct job *job, struct arena *arena);

#endif
