/* A job's model and points, read back from the store. */
#ifndef SERVER_JOBS_STORED_H
#define SERVER_JOBS_STORED_H

#include "proto/submission.h"
#include "server/store/history_rows.h"
#include "server/store/job_rows.h"

#define UNFINISHED_REPAIR                                                                          \
    "A limit was reached before the repair was found; to go on, resume with a larger one."

/* The model as the user knows it. First asks the view's permit for the memory that it takes, with a
 * result and with what a reply or a fork makes of the two. */
struct saddle_model *stored_model(struct database *db, const struct job *job,
                                  struct saddle_error *error);
/* The same without the edits of a sweep's job, and so as all of its jobs share it. */
struct saddle_model *stored_shared_model(struct database *db, const struct job *job,
                                         struct saddle_error *error);

/* The model that the solver works on. That is the same, except while a repair is sought. */
struct saddle_model *stored_problem(struct database *db, const struct job *job,
                                    struct saddle_error *error);

/* As saddle_repair_weights fills them in, from `arena`. NULL on failure. */
double *repair_weights(struct arena *arena, const Saddle__Repair *message,
                       const struct saddle_model *model, struct saddle_permit permit,
                       struct saddle_error *error);

struct stored_repair {
    Saddle__Derivation *derivation;
    const double *weights;
    struct saddle_start start; /* of the second stage */
};

/* stored_problem, given the model of a job that is being repaired. It leaves what it has read in
 * `repair`, from `arena`. */
struct saddle_model *stored_repair_problem(struct database *db, const struct job *job,
                                           const struct saddle_model *model,
                                           struct stored_repair *repair, struct arena *arena,
                                           struct saddle_error *error);

/* Says of damage that it is the model's. Returns false. */
bool blame_model(struct saddle_error *error);
/* The job's result, or if it has not finished its latest sound checkpoint, as in progress. Fails
 * with CONFLICT if there is none yet. */
struct saddle_result *stored_result(struct database *db, const struct job *job,
                                    const struct saddle_model *model, struct saddle_error *error);
/* The same for a job of a sweep, whose own costs and bounds it is evaluated with. */
struct saddle_result *stored_sweep_result(struct database *db, const struct job *job,
                                          const struct saddle_model *shared,
                                          struct saddle_error *error);
/* A restart point. Fails with NOT_FOUND if it is not kept. */
struct saddle_result *stored_restart_point(struct database *db, const struct job *job,
                                           const struct saddle_model *model, int64_t restart,
                                           struct saddle_error *error);

/* For a job that has a starting point. From `arena`. */
const Saddle__Start *stored_start(struct database *db, const struct job *job,
                                  const struct saddle_model *model, struct arena *arena,
                                  struct saddle_error *error);
/* Reads all of a checkpoint, and fails with SADDLE_CORRUPT if any of it is damaged. */
bool stored_checkpoint_is_sound(struct database *db, const struct saddle_model *model, int64_t blob,
                                struct saddle_error *error);

#endif
