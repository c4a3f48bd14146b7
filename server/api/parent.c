#include "server/api/parent.h"

#include "server/jobs/description.h"
#include "server/jobs/idempotency.h"
#include "server/jobs/job_options.h"
#include "server/jobs/stored.h"

static const char *labels_in_parameters(struct call *call)
{
    const char *labels = NULL;
    for (const struct http_pair *pair = call->request->parameters; pair; pair = pair->next)
        if (strcmp(pair->name, "label") == 0)
            labels = arena_format(call->arena, "%s\n%s", pair->value, labels ? labels : "");
    return labels;
}

bool find_repeat(struct call *call, const ProtobufCMessage *request, int64_t *hash, bool *is_repeat)
{
    const char *texts[] = {call->id,
                           http_parameter(call->request, "name"),
                           http_parameter(call->request, "priority"),
                           options_to_text(call->arena, call->options),
                           labels_in_parameters(call),
                           call->route->operation};
    *hash = fork_request_hash(texts, sizeof texts / sizeof *texts, request);
    struct job job = {
        .parent = call->id, .idempotency_key = idempotency_key(call), .request_hash = *hash};
    *is_repeat = false;
    if (!job.idempotency_key)
        return true;
    struct database *db = open_view(call);
    bool ok = db && look_up_key(db, &job, is_repeat, call->arena, &call->error);
    if (*is_repeat)
        memcpy(call->id, job.id, sizeof job.id);
    return store_end(db) && ok;
}

static bool read_start(struct parent *parent, struct call *call, struct database *db,
                       const Saddle__ForkRequest *fork)
{
    struct saddle_error *error = &call->error;
    const struct job *job = &parent->job;
    parent->point = fork->has_checkpoint
                        ? stored_restart_point(db, job, parent->model, fork->checkpoint, error)
                        : stored_result(db, job, parent->model, error);
    parent->has_start = parent->point != NULL;
    if (parent->point)
        parent->start = saddle_result_start(parent->point);
    if (parent->point || !failed_with(error, CONFLICT))
        return parent->has_start;
    if (!job->start || is_being_repaired(job))
        return true;
    const Saddle__Start *own = stored_start(db, job, parent->model, call->arena, error);
    parent->has_start = own != NULL;
    if (own)
        parent->start = start_from_message(call->arena, own);
    return own && arena_check(call->arena, error);
}

static bool merge_options(struct parent *parent, struct call *call, const Saddle__Options *changes)
{
    struct saddle_options *before = options_from_text(parent->job.options, NULL, &call->error);
    parent->options = before ? saddle_options_create(&call->error) : NULL;
    bool ok = parent->options && options_from_message(parent->options, changes, &call->error);
    if (ok) {
        options_overlay(parent->options, call->options);
        saddle_options_inherit(parent->options, before);
        parent->changed_options = describe_options(call->arena, parent->options, before);
    }
    saddle_options_free(before);
    return ok;
}

bool parent_read(struct parent *parent, struct call *call, const Saddle__Options *changes,
                 const Saddle__ForkRequest *fork)
{
    struct database *db;
    *parent = (struct parent){0};
    bool ok = open_job(call, &db, &parent->job) && has_room_for_job(call) &&
              (parent->model = stored_model(db, &parent->job, &call->error)) &&
              (!fork || read_start(parent, call, db, fork));
    parent->bytes = ok ? checkpoint_bytes_of(db, parent->job.number) : 0;
    if (!store_end(db) || !ok || !merge_options(parent, call, changes))
        return false;
    bool maximized = parent->model->maximize;
    bool relaxes =
        option_is(parent->options, "relax_integrality", "true") && parent->job.integers > 0;
    ok = saddle_options_check(parent->options, &call->error) &&
         (!(option_is_set(parent->options, "sense") || relaxes) ||
          saddle_model_finish(parent->model, parent->options, &call->error));
    parent->stored_model = parent->job.sweep || relaxes || parent->model->maximize != maximized
                               ? 0
                               : parent->job.model;
    return ok;
}

struct new_job child_of(const struct parent *parent, int64_t hash)
{
    return (struct new_job){.parent = parent->job.id,
                            .parent_name = parent->job.name,
                            .parent_bytes = parent->bytes,
                            .priority = parent->job.priority,
                            .options = parent->options,
                            .model = parent->model,
                            .stored_model = parent->stored_model,
                            .request_hash = hash};
}

void parent_free(struct parent *parent)
{
    saddle_options_free(parent->options);
    saddle_result_free(parent->point);
    saddle_model_free(parent->model);
}
