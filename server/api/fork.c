/* POST /v1/jobs/{id}/fork */
#include "server/api/parent.h"
#include "server/jobs/description.h"
#include "server/jobs/job_options.h"
#include "server/jobs/stored.h"

/* Of each list. The model has them all. */
enum {
    RECORDED_EDITS = 1000
};

static Saddle__Edits recorded(Saddle__Edits edits)
{
    size_t all = edits.n_columns + edits.n_rows;
    edits.n_columns = edits.n_columns < RECORDED_EDITS ? edits.n_columns : RECORDED_EDITS;
    edits.n_rows = edits.n_rows < RECORDED_EDITS ? edits.n_rows : RECORDED_EDITS;
    if (all > edits.n_columns + edits.n_rows)
        SET(&edits, omitted, (int64_t)(all - edits.n_columns - edits.n_rows));
    return edits;
}

static bool prepare_repair(struct call *call, const Saddle__ForkRequest *request,
                           struct parent *parent)
{
    if (request->has_checkpoint)
        return FAIL(&call->error, BAD_REQUEST,
                    "a repair solves another model first, and cannot start from a checkpoint");
    if (option_number(parent->options, "ranks", 1) > 1)
        return FAIL(&call->error, SADDLE_INVALID_OPTION, "a repair needs a vertex, and so ranks=1");
    return repair_weights(call->arena, request->repair, parent->model, call->permit,
                          &call->error) &&
           saddle_options_set(parent->options, "crossover", "on", &call->error) &&
           saddle_options_check(parent->options, &call->error);
}

static char *describe_fork(struct arena *arena, const Saddle__ForkRequest *request,
                           const struct saddle_edits *edits, const struct parent *parent)
{
    char *changes = describe_changes(arena, edits, 0, request->repair, parent->model);
    char *start = request->has_checkpoint
                      ? arena_format(arena, "from restart %lld", (long long)request->checkpoint)
                  : request->cold ? "cold start"
                                  : NULL;
    return join_phrases(arena, join_phrases(arena, changes, parent->changed_options), start);
}

static bool edit_model(struct call *call, const struct saddle_edits *edits, struct parent *parent,
                       struct saddle_start **carried)
{
    struct saddle_model *model = parent->model;
    struct saddle_limits limits = input_limits_for(call).model;
    parent->stored_model = 0;
    return saddle_model_edit(model, edits, parent->has_start ? &parent->start : NULL, carried,
                             call->permit, &call->error) &&
           (edits->change_count == 0 ||
            saddle_limits_check(&limits, model->rows, model->columns,
                                model->row_starts[model->rows], &call->error));
}

static bool store_fork(struct call *call, const Saddle__ForkRequest *request, struct parent *parent,
                       char *description, int64_t hash)
{
    Saddle__Edits shown = recorded(EDITS_IN(request));
    Saddle__Derivation derivation = SADDLE__DERIVATION__INIT;
    derivation.edits = shown.n_columns + shown.n_rows > 0 ? &shown : NULL;
    derivation.rules = request->repair;
    derivation.description = description;
    struct new_job job = child_of(parent, hash);
    job.name = request->name;
    job.priority = request->has_priority ? request->priority : job.priority;
    job.derivations = derivation.edits || description ? &derivation : NULL;
    if (parent->has_start)
        job.start = start_to_message(call->arena, &parent->start, parent->model, &call->error);
    bool ok = arena_check(call->arena, &call->error) &&
              create_job(call, &job, request->labels, request->n_labels);
    parent->model = job.model;
    return ok;
}

static bool create_fork(struct call *call, const Saddle__ForkRequest *request,
                        struct parent *parent, int64_t hash)
{
    struct saddle_edits edits;
    struct saddle_start *carried = NULL;
    if (!edits_from_fork(call->arena, request, &edits, &call->error))
        return false;
    char *description = describe_fork(call->arena, request, &edits, parent);
    bool is_edited = edits.change_count || edits.column_count || edits.row_count ||
                     edits.deleted_column_count || edits.deleted_row_count;
    bool ok = !is_edited || edit_model(call, &edits, parent, &carried);
    parent->start = carried ? *carried : parent->start;
    ok = ok && (!request->repair || prepare_repair(call, request, parent)) &&
         store_fork(call, request, parent, description, hash);
    saddle_start_free(carried);
    return ok;
}

static bool fork_job(struct call *call)
{
    const Saddle__ForkRequest *request = read_request(call);
    int64_t hash;
    bool is_repeat;
    if (request && request->cold && request->has_checkpoint)
        return FAIL(&call->error, BAD_REQUEST,
                    "a fork is either cold or from a checkpoint, not both");
    if (!request || !find_repeat(call, &request->base, &hash, &is_repeat))
        return false;
    struct parent parent = {0};
    bool ok = is_repeat || (parent_read(&parent, call, request->options,
                                        request->cold || request->repair ? NULL : request) &&
                            create_fork(call, request, &parent, hash));
    parent_free(&parent);
    return ok && reply_as_created(call);
}

const struct route fork_route = {
    "POST",
    "/v1/jobs/{id}/fork",
    "forkJob",
    "Start a new job from this one's basis or point, with other options or a changed model, or "
    "repair its model",
    fork_job,
    (const struct parameter[]){
        NAME_PARAMETER, PRIORITY_PARAMETER, NEW_LABEL_PARAMETER, WAIT_FOR_END, {0}},
    "*",
    &saddle__fork_request__descriptor,
    &saddle__job__descriptor,
    .status = 202,
};
