#include "server/jobs/load.h"

#include "server/jobs/derivation.h"
#include "server/store/blobs.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

struct loading {
    struct database *db;
    const struct job *job;
    struct engine *engine;
    struct saddle_error *error;
    struct arena arena;
    /* Only in a sweep or a repair: */
    struct saddle_model *problem; /* the engine's, if that is in this process */
    const Saddle__Derivation *derivation;
};

static bool feed(struct loading *self, enum engine_request request, const void *bytes, size_t size)
{
    return engine_feed(self->engine, request,
                       saddle_span_source(&(struct saddle_span){bytes, size}), self->error);
}

static bool feed_problem(struct loading *self)
{
    char *bytes = NULL;
    size_t size = 0;
    if (is_in_process(self->engine)) {
        self->engine->model = self->problem;
        return feed(self, ENGINE_MODEL, NULL, 0);
    }
    FILE *stream = open_memstream(&bytes, &size);
    bool ok = stream && saddle_model_save(self->problem, saddle_file_sink(stream), self->error);
    ok = ((stream && fclose(stream) == 0 && ok) || no_memory(self->error)) &&
         feed(self, ENGINE_MODEL, bytes, size);
    free(bytes);
    return ok;
}

static bool feed_model(struct loading *self)
{
    const struct job *job = self->job;
    if (!job->sweep && job->repair_stage == NO_REPAIR)
        return engine_feed(self->engine, ENGINE_MODEL, BLOB_SOURCE(self->db, job->model),
                           self->error) ||
               blame_model(self->error);
    self->problem =
        self->engine->model ? self->engine->model : stored_problem(self->db, job, self->error);
    return self->problem && feed_problem(self) &&
           (self->derivation = derivation_read(self->db, job, &self->arena, self->error));
}

/* The parent counts too, unless it has been deleted. If it is not optimal, it is the last resort.
 */
static bool find_neighbour(struct loading *self, struct job *neighbour)
{
    const struct job *job = self->job;
    struct job parent;
    bool has_sibling = job_nearest_in_sweep(self->db, job, neighbour, &self->arena);
    if (!job_find(self->db, job->parent, &parent, &self->arena))
        return has_sibling;
    if (!has_sibling || (parent.status && strcmp(parent.status, "optimal") == 0 &&
                         fabs(self->derivation->parent_value - job->sweep_value) <
                             fabs(neighbour->sweep_value - job->sweep_value)))
        *neighbour = parent;
    return true;
}

/* A neighbour's point that cannot be read leaves a cold start. */
static bool start_from_neighbour(struct loading *self)
{
    struct job neighbour;
    struct saddle_result *point =
        find_neighbour(self, &neighbour)
            ? stored_result(self->db, &neighbour, self->problem, self->error)
            : NULL;
    if (!point)
        return !database_has_failed(self->db);
    struct saddle_start parts = saddle_result_start(point);
    const Saddle__Start *start = start_to_message(&self->arena, &parts, self->problem, self->error);
    uint8_t *bytes =
        start ? arena_array(&self->arena, protobuf_c_message_get_packed_size(&start->base), 1)
              : NULL;
    bool ok = bytes
                  ? feed(self, ENGINE_START, bytes, protobuf_c_message_pack(&start->base, bytes)) ||
                        failed_with(self->error, SADDLE_CORRUPT)
                  : no_memory(self->error);
    saddle_result_free(point);
    return ok;
}

static bool start_anew(struct loading *self, struct loaded *loaded)
{
    const Saddle__TracePoint *last = self->derivation ? self->derivation->counted_from : NULL;
    loaded->checkpoint = (struct checkpoint){.sequence = last ? last->seq : 0};
    if (last && !feed(self, ENGINE_COUNT,
                      &(struct saddle_progress){last->seq, last->iteration, last->restart,
                                                .seconds = last->seconds},
                      sizeof(struct saddle_progress)))
        return false;
    if (self->derivation && self->job->sweep)
        return start_from_neighbour(self);
    if (!self->job->start || engine_feed(self->engine, ENGINE_START,
                                         BLOB_SOURCE(self->db, self->job->start), self->error))
        return true;
    loaded->skipped_damage = true;
    return failed_with(self->error, SADDLE_CORRUPT);
}

static bool restore(struct loading *self, struct loaded *loaded)
{
    for (; checkpoint_previous(self->db, self->job->number, &loaded->checkpoint);
         loaded->skipped_damage = true) {
        if (engine_feed(self->engine, ENGINE_RESTORE,
                        BLOB_SOURCE(self->db, loaded->checkpoint.blob), self->error))
            return true;
        if (!failed_with(self->error, SADDLE_CORRUPT))
            return false;
    }
    return start_anew(self, loaded);
}

bool load_job(struct database *db, const struct job *job, struct engine *engine,
              struct loaded *loaded, struct saddle_error *error)
{
    struct loading self = {db, job, engine, .error = error};
    *loaded = (struct loaded){0};
    bool ok = feed(&self, ENGINE_OPTIONS, job->options, strlen(job->options)) &&
              feed_model(&self) && restore(&self, loaded);
    saddle_model_free(is_in_process(engine) ? NULL : self.problem);
    arena_free(&self.arena);
    return ok;
}
