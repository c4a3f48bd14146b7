/* From a stored job to an engine that is ready to advance. */
#ifndef SERVER_JOBS_LOAD_H
#define SERVER_JOBS_LOAD_H

#include "engine/engine.h"
#include "server/jobs/stored.h"

struct loaded {
    struct checkpoint checkpoint; /* without a blob if it has none; the trace is valid up to here */
    bool skipped_damage;
};

/* Gives a new engine the job's options and model, and puts it at the job's latest sound checkpoint.
 * Failing that, it starts from the job's starting point, or in a sweep from the nearest optimum. */
bool load_job(struct database *db, const struct job *job, struct engine *engine,
              struct loaded *loaded, struct saddle_error *error);

#endif
