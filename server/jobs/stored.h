/* A job's model and points, read back from the store. */
#ifndef SERVER_JOBS_STORED_H
#define SERVER_JOBS_STORED_H

#include "engine/engine.h"
#include "server/store/history_rows.h"
#include "server/store/job_rows.h"

struct saddle_model *stored_model(struct database *db, const struct job *job,
                                  struct saddle_error *error);

/* The job's result, or if it has not finished its latest sound checkpoint, as in progress. Fails
 * with CONFLICT if there is none yet. */
struct saddle_result *stored_result(struct database *db, const struct job *job,
                                    const struct saddle_model *model, struct saddle_error *error);
/* A restart point. Fails with NOT_FOUND if it is not kept. */
struct saddle_result *stored_restart_point(struct database *db, const struct job *job,
                                           const struct saddle_model *model, int64_t restart,
                                           struct saddle_error *error);

/* Gives a new engine the job's options and model. Puts it at the job's latest sound checkpoint,
 * which it leaves in `used`; failing that, at the job's starting point, with `used` zeroed. Sets
 * `skipped` if a checkpoint was damaged. */
bool stored_load(struct database *db, const struct job *job, struct engine *engine,
                 struct checkpoint *used, bool *skipped, struct saddle_error *error);

#endif
