#include "server/jobs/repair.h"

#include "proto/codec.h"
#include "proto/repair.h"
#include "server/jobs/derivation.h"
#include "server/jobs/stored.h"
#include "server/store/blobs.h"

struct step {
    struct job job;
    Saddle__Derivation *derivation;
    Saddle__TracePoint last;
    struct saddle_result *result; /* of the stage that has ended, or NULL */
    const Saddle__Start *start;   /* of that stage, and then of the next */
    struct saddle_model *model, *repaired;
    const char *warning;
    struct blob_writer model_blob, start_blob;
    struct saddle_span derivation_bytes;
    struct arena arena;
};

/* Damage is left for the loading to deal with. */
static bool read_ended_stage(struct step *step, struct database *db, struct saddle_error *error)
{
    struct checkpoint last = {0};
    struct saddle_progress progress;
    if (!is_being_repaired(&step->job) || !checkpoint_previous(db, step->job.number, &last) ||
        !trace_latest(db, step->job.number, &progress))
        return true;
    progress_to_message(&step->last, &progress);
    struct saddle_model *elastic = stored_problem(db, &step->job, error);
    step->result =
        elastic ? saddle_checkpoint_result(elastic, BLOB_SOURCE(db, last.blob), error) : NULL;
    bool ok = step->result || failed_with(error, SADDLE_CORRUPT);
    if (step->result && ends_repair_stage(step->result->status))
        ok = (!step->job.start ||
              (step->start = stored_start(db, &step->job, elastic, &step->arena, error))) &&
             (step->model = stored_model(db, &step->job, error)) &&
             (step->repaired = stored_model(db, &step->job, error)) &&
             (step->derivation = derivation_read(db, &step->job, &step->arena, error));
    saddle_model_free(elastic);
    return ok;
}

/* If the objective is unbounded among the least changes, the first stage's change will do. */
static bool move_bounds(struct step *step, struct saddle_error *error)
{
    struct saddle_result *result = step->result;
    const double *weights = repair_weights(&step->arena, step->derivation->rules, step->model,
                                           (struct saddle_permit){0}, error);
    if (!weights)
        return false;
    if (result->status == SADDLE_OPTIMAL) {
        saddle_repair_apply(step->repaired, weights, result->x, result->column_status,
                            result->row_status);
        result->columns = step->model->columns;
        step->start = start_from_result(&step->arena, result, error);
    } else if (step->start) {
        saddle_repair_apply(step->repaired, weights, step->start->x, NULL, NULL);
        step->start = NULL;
    }
    bool is_first = step->job.repair_stage == SEEKING_LEAST_CHANGE;
    if (is_first && result->status == SADDLE_PRIMAL_INFEASIBLE)
        step->warning = "no change of the bounds that may move makes the model feasible";
    else if (is_first && result->status != SADDLE_OPTIMAL)
        step->warning = "rounding errors kept a repair from being found";
    else if (is_first ||
             (result->status != SADDLE_OPTIMAL && result->status != SADDLE_DUAL_INFEASIBLE))
        step->warning = "the repair is a least change, but another may have a better objective";
    step->derivation->repair = repair_report(&step->arena, step->model, step->repaired, weights);
    return arena_check(&step->arena, error) &&
           (step->derivation->repair->count == 0 ||
            saddle_model_save(step->repaired, blob_sink(&step->model_blob), error));
}

static bool prepare_next_stage(struct step *step, struct saddle_error *error)
{
    bool seeks_objective = step->job.repair_stage == SEEKING_LEAST_CHANGE && step->result->exact;
    bool ok = seeks_objective
                  ? (step->start = start_from_result(&step->arena, step->result, error)) != NULL
                  : move_bounds(step, error);
    step->job.repair_stage = seeks_objective ? SEEKING_BEST_OBJECTIVE : REPAIRED;
    step->derivation->counted_from = &step->last;
    step->derivation_bytes = derivation_encode(&step->arena, step->derivation);
    return ok && arena_check(&step->arena, error) &&
           (!step->start ||
            protobuf_encode(&step->start->base, blob_sink(&step->start_blob), error));
}

static bool write_next_stage(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    const struct step *step = context;
    struct job job = step->job;
    job.model = step->model_blob.held ? blob_finish(db, &step->model_blob) : job.model;
    job.start = step->start ? blob_finish(db, &step->start_blob) : 0;
    job.derivation = blob_store(db, step->derivation_bytes);
    return job_advance_repair(db, &job) &&
           (!step->warning || job_add_warning(db, job.number, step->warning));
}

bool repair_advance(struct store *store, const char *id, struct saddle_error *error)
{
    struct step step = {.model_blob.store = store, .start_blob.store = store};
    struct database *db = store_begin(store, error);
    bool ok = db && job_find(db, id, &step.job, &step.arena) && read_ended_stage(&step, db, error);
    ok = store_end(db) && ok &&
         (!step.result || !step.derivation ||
          (prepare_next_stage(&step, error) && store_write(store, write_next_stage, &step, error)));
    blob_writer_free(&step.model_blob, ok);
    blob_writer_free(&step.start_blob, ok);
    saddle_result_free(step.result);
    saddle_model_free(step.model);
    saddle_model_free(step.repaired);
    arena_free(&step.arena);
    return ok;
}
