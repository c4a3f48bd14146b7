#include "server/jobs/repair.h"

#include "proto/codec.h"
#include "proto/difference.h"
#include "server/jobs/derivation.h"
#include "server/jobs/stored.h"
#include "server/store/blobs.h"

struct advance {
    struct job job;
    struct stored_repair repair;
    Saddle__TracePoint last;
    struct saddle_model *model, *problem;
    struct saddle_result *result; /* of the stage so far, or NULL */
    struct saddle_repair_step *step;
    struct blob_writer model_blob, start_blob;
    struct saddle_span derivation_bytes;
    struct arena arena;
};

/* Damage is left for the loading to deal with. */
static bool read_stage(struct advance *self, struct database *db, struct saddle_error *error)
{
    struct checkpoint last = {0};
    struct saddle_progress progress;
    if (!is_being_repaired(&self->job) || !checkpoint_previous(db, self->job.number, &last) ||
        !trace_latest(db, self->job.number, &progress))
        return true;
    progress_to_message(&self->last, &progress);
    return ((self->model = stored_model(db, &self->job, error)) &&
            (self->problem = stored_repair_problem(db, &self->job, self->model, &self->repair,
                                                   &self->arena, error)) &&
            (self->result =
                 saddle_checkpoint_result(self->problem, BLOB_SOURCE(db, last.blob), error))) ||
           failed_with(error, SADDLE_CORRUPT);
}

static bool take_step(struct advance *self, struct saddle_error *error)
{
    struct stored_repair *repair = &self->repair;
    self->step = saddle_repair_next(self->model, repair->weights, self->job.repair_stage,
                                    &repair->start, self->result, error);
    if (!self->step)
        return false;
    self->job.repair_stage = self->step->stage;
    repair->derivation->counted_from = &self->last;
    if (self->step->stage == SADDLE_BEST_OBJECTIVE)
        return saddle_repair_confine(self->problem, self->model, repair->weights, self->result,
                                     error);
    saddle_model_free(self->problem);
    self->problem = self->model;
    self->model = NULL;
    repair->derivation->repair = repair_to_message(&self->arena, self->step);
    return self->step->moves->model.count == 0 ||
           saddle_model_save(self->problem, blob_sink(&self->model_blob), error);
}

static bool encode_next_stage(struct advance *self, struct saddle_error *error)
{
    const Saddle__Start *start =
        self->step->start ? start_to_message(&self->arena, self->step->start, self->problem, error)
                          : NULL;
    if (!self->arena.failed)
        self->derivation_bytes = derivation_encode(&self->arena, self->repair.derivation);
    return arena_check(&self->arena, error) &&
           (!start || protobuf_encode(&start->base, blob_sink(&self->start_blob), error));
}

static bool write_next_stage(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    const struct advance *self = context;
    struct job job = self->job;
    job.model = self->model_blob.held ? blob_finish(db, &self->model_blob) : job.model;
    job.start = self->step->start ? blob_finish(db, &self->start_blob) : 0;
    job.derivation = blob_store(db, self->derivation_bytes);
    return job_advance_repair(db, &job) &&
           (!self->step->warning || job_add_warning(db, job.number, self->step->warning));
}

bool repair_advance(struct store *store, const char *id, struct saddle_model **problem,
                    struct saddle_error *error)
{
    struct advance self = {.model_blob.store = store, .start_blob.store = store};
    struct database *db = store_begin(store, error);
    bool ok = db && job_find(db, id, &self.job, &self.arena) && read_stage(&self, db, error);
    ok = store_end(db) && ok &&
         (!self.result || !saddle_repair_stage_has_ended(self.result->status) ||
          (take_step(&self, error) && encode_next_stage(&self, error) &&
           store_write(store, write_next_stage, &self, error)));
    blob_writer_free(&self.model_blob, ok);
    blob_writer_free(&self.start_blob, ok);
    saddle_result_free(self.result);
    saddle_repair_step_free(self.step);
    saddle_model_free(self.model);
    saddle_model_free(ok ? NULL : self.problem);
    *problem = ok ? self.problem : NULL;
    arena_free(&self.arena);
    return ok;
}
