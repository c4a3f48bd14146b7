#include "server/jobs/stored.h"

#include "proto/edits.h"
#include "server/jobs/derivation.h"
#include "server/jobs/task.h"
#include "server/store/blobs.h"

#include <stdio.h>

enum {
    BYTES_PER_LINE = 130
};

bool blame_model(struct saddle_error *error)
{
    return failed_with(error, SADDLE_CORRUPT) &&
           FAIL(error, SADDLE_CORRUPT, "the job's model cannot be read: %s", error->message);
}

/* The matrix may be copied, or its names indexed. A line has its vectors in a result, and their
 * entries in a message. */
static int64_t memory_to_read(struct database *db, const struct job *job)
{
    return 3 * blob_size(db, job->model) / 2 + BYTES_PER_LINE * (job->rows + job->columns) +
           (is_being_repaired(job) ? memory_for(job) : 0);
}

static bool apply_sweep_edits(struct database *db, const struct job *job,
                              struct saddle_model *model, struct saddle_error *error)
{
    struct arena arena = {0};
    const Saddle__Derivation *derivation = derivation_read(db, job, &arena, error);
    struct saddle_edits edits =
        derivation ? edits_from_message(&arena, derivation->edits) : (struct saddle_edits){0};
    bool ok = derivation && arena_check(&arena, error) &&
              saddle_model_edit(model, &edits, NULL, NULL, database_permit(db), error);
    arena_free(&arena);
    return ok || blame_model(error);
}

struct saddle_model *stored_shared_model(struct database *db, const struct job *job,
                                         struct saddle_error *error)
{
    struct saddle_permit permit = database_permit(db);
    if (!saddle_permit_ask(permit, memory_to_read(db, job), error))
        return NULL;
    struct saddle_model *model = saddle_model_load(BLOB_SOURCE(db, job->model), error);
    if (model && saddle_permit_ask(permit,
                                   saddle_strings_family_bytes(model->row_names) +
                                       saddle_strings_family_bytes(model->column_names),
                                   error))
        return model;
    blame_model(error);
    saddle_model_free(model);
    return NULL;
}

struct saddle_model *stored_model(struct database *db, const struct job *job,
                                  struct saddle_error *error)
{
    struct saddle_model *model = stored_shared_model(db, job, error);
    if (!model || !job->sweep || apply_sweep_edits(db, job, model, error))
        return model;
    saddle_model_free(model);
    return NULL;
}

double *repair_weights(struct arena *arena, const Saddle__Repair *message,
                       const struct saddle_model *model, struct saddle_permit permit,
                       struct saddle_error *error)
{
    struct saddle_rules rules = rules_from_message(arena, message);
    double *weights =
        arena_array(arena, 2 * ((size_t)model->columns + (size_t)model->rows), sizeof *weights);
    return arena_check(arena, error) && saddle_repair_weights(model, &rules, weights, permit, error)
               ? weights
               : NULL;
}

/* The second stage starts from the first one's vertex, which is all that it needs to know of that.
 */
static bool confine(struct database *db, const struct job *job, struct saddle_model *elastic,
                    const struct saddle_model *model, struct stored_repair *repair,
                    struct arena *arena, struct saddle_error *error)
{
    const Saddle__Start *start = stored_start(db, job, elastic, arena, error);
    if (!start)
        return false;
    repair->start = (struct saddle_start){.x = start->x, .y = start->y};
    if (start->n_x != (size_t)elastic->columns || start->n_y != (size_t)elastic->rows)
        return FAIL(error, SADDLE_CORRUPT, "the job's starting point is damaged");
    return saddle_repair_confine(
        elastic, model, repair->weights,
        &(struct saddle_result){.x = start->x, .y = start->y, .exact = true}, error);
}

struct saddle_model *stored_repair_problem(struct database *db, const struct job *job,
                                           const struct saddle_model *model,
                                           struct stored_repair *repair, struct arena *arena,
                                           struct saddle_error *error)
{
    *repair = (struct stored_repair){.derivation = derivation_read(db, job, arena, error)};
    if (repair->derivation)
        repair->weights =
            repair_weights(arena, repair->derivation->rules, model, database_permit(db), error);
    struct saddle_model *elastic =
        repair->weights ? saddle_repair_elastic(model, repair->weights, error) : NULL;
    if (elastic && (job->repair_stage == SADDLE_LEAST_CHANGE ||
                    confine(db, job, elastic, model, repair, arena, error)))
        return elastic;
    blame_model(error);
    saddle_model_free(elastic);
    return NULL;
}

static struct saddle_model *elastic_model(struct database *db, const struct job *job,
                                          const struct saddle_model *model,
                                          struct saddle_error *error)
{
    struct arena arena = {0};
    struct stored_repair repair;
    struct saddle_model *elastic = stored_repair_problem(db, job, model, &repair, &arena, error);
    arena_free(&arena);
    return elastic;
}

struct saddle_model *stored_problem(struct database *db, const struct job *job,
                                    struct saddle_error *error)
{
    struct saddle_model *model = stored_model(db, job, error);
    if (!model || !is_being_repaired(job))
        return model;
    struct saddle_model *elastic = elastic_model(db, job, model, error);
    saddle_model_free(model);
    return elastic;
}

/* The elastic model's first rows and columns are the model's own. */
static struct saddle_result *point_of(struct database *db, const struct job *job,
                                      const struct saddle_model *model, int64_t blob,
                                      struct saddle_error *error)
{
    if (!is_being_repaired(job))
        return saddle_checkpoint_result(model, BLOB_SOURCE(db, blob), error);
    struct saddle_model *elastic = elastic_model(db, job, model, error);
    struct saddle_result *result =
        elastic ? saddle_checkpoint_result(elastic, BLOB_SOURCE(db, blob), error) : NULL;
    saddle_model_free(elastic);
    if (result) {
        result->columns = model->columns;
        result->rows = model->rows;
        result->worst_row = result->worst_row < model->rows ? result->worst_row : -1;
        result->feasible = false;
        snprintf(result->message, sizeof result->message, "%s", UNFINISHED_REPAIR);
    }
    return result;
}

struct saddle_result *stored_result(struct database *db, const struct job *job,
                                    const struct saddle_model *model, struct saddle_error *error)
{
    for (struct checkpoint checkpoint = {0}; checkpoint_previous(db, job->number, &checkpoint);) {
        struct saddle_result *result = point_of(db, job, model, checkpoint.blob, error);
        if (result && job->state != FINISHED) {
            result->status = SADDLE_IN_PROGRESS;
            result->ray = NULL;
            result->vertex = result->exact = false;
            snprintf(result->message, sizeof result->message,
                     "The job is %s; this is its latest checkpoint.", job_state_name(job->state));
        }
        if (result || !failed_with(error, SADDLE_CORRUPT))
            return result;
        if (job->state == FINISHED) {
            saddle_fail(error, SADDLE_CORRUPT,
                        "the result cannot be read: %s; resume the job to compute it again",
                        error->message);
            return NULL;
        }
    }
    (void)FAIL(error, CONFLICT, "the job is %s, and has no checkpoint%s",
               job_state_name(job->state),
               job->state <= RUNNING ? " yet; add ?wait=SECONDS to wait for its result" : "");
    return NULL;
}

struct saddle_result *stored_sweep_result(struct database *db, const struct job *job,
                                          const struct saddle_model *shared,
                                          struct saddle_error *error)
{
    struct saddle_model *model = saddle_variant_create(shared, error);
    struct saddle_result *result = model && apply_sweep_edits(db, job, model, error)
                                       ? stored_result(db, job, model, error)
                                       : NULL;
    saddle_variant_free(model);
    return result;
}

struct saddle_result *stored_restart_point(struct database *db, const struct job *job,
                                           const struct saddle_model *model, int64_t restart,
                                           struct saddle_error *error)
{
    struct checkpoint checkpoint;
    if (checkpoint_find(db, job->number, restart, &checkpoint))
        return point_of(db, job, model, checkpoint.blob, error);
    (void)FAIL(error, NOT_FOUND, "the job keeps no checkpoint for restart %lld",
               (long long)restart);
    return NULL;
}

const Saddle__Start *stored_start(struct database *db, const struct job *job,
                                  const struct saddle_model *model, struct arena *arena,
                                  struct saddle_error *error)
{
    return start_read(arena, BLOB_SOURCE(db, job->start), model, error);
}

bool stored_checkpoint_is_sound(struct database *db, const struct saddle_model *model, int64_t blob,
                                struct saddle_error *error)
{
    struct saddle_solver *solver = saddle_solver_create(model, NULL, error);
    bool is_sound = solver && saddle_solver_restore(solver, BLOB_SOURCE(db, blob), error);
    saddle_solver_free(solver);
    return is_sound;
}
