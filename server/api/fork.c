/* POST /v1/jobs/{id}/fork */
#include "proto/description.h"
#include "proto/repair.h"
#include "server/api/parent.h"
#include "server/jobs/job_options.h"

/* Of each list. The model has them all. */
enum {
    RECORDED_EDITS = 1000
};

static Saddle__Edits recorded(Saddle__Edits edits)
{
    size_t all = edit_count(&edits);
    edits.n_columns = edits.n_columns < RECORDED_EDITS ? edits.n_columns : RECORDED_EDITS;
    edits.n_rows = edits.n_rows < RECORDED_EDITS ? edits.n_rows : RECORDED_EDITS;
    if (all > edit_count(&edits))
        SET(&edits, omitted, (int64_t)(all - edit_count(&edits)));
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
                           const struct parent *parent)
{
    char *changes = describe_changes(arena, &EDITS_IN(request), request->repair, parent->model);
    char *start = request->has_checkpoint
                      ? arena_format(arena, "from restart %lld", (long long)request->checkpoint)
                  : request->cold ? "cold start"
                                  : NULL;
    return join_phrases(arena, join_phrases(arena, changes, parent->changed_options), start);
}

static bool create_fork(struct call *call, const Saddle__ForkRequest *request,
                        struct parent *parent, int64_t hash)
{
    Saddle__Edits edits = EDITS_IN(request), shown = recorded(edits);
    Saddle__Derivation derivation = SADDLE__DERIVATION__INIT;
    bool is_edited = edit_count(&edits) > 0;
    if ((is_edited && !edits_apply(&edits, parent->model, call->permit, &call->error)) ||
        (request->repair && !prepare_repair(call, request, parent)))
        return false;
    derivation.edits = is_edited ? &shown : NULL;
    derivation.rules = request->repair;
    derivation.description = describe_fork(call->arena, request, parent);
    struct new_job job = child_of(parent, hash);
    job.name = request->name;
    job.priority = request->has_priority ? request->priority : job.priority;
    job.stored_model = is_edited ? 0 : job.stored_model;
    job.derivations = is_edited || derivation.description ? &derivation : NULL;
    bool ok = create_job(call, &job, request->labels, request->n_labels);
    parent->model = job.model;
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
    "Start a new job from this one's basis or point, with other options, costs or bounds, or "
    "repair its model",
    fork_job,
    (const struct parameter[]){
        NAME_PARAMETER, PRIORITY_PARAMETER, NEW_LABEL_PARAMETER, WAIT_FOR_END, {0}},
    "*",
    &saddle__fork_request__descriptor,
    &saddle__job__descriptor,
    .status = 202,
};
