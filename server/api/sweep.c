/* POST /v1/jobs/{id}/sweep */
#include "server/api/parent.h"
#include "server/jobs/description.h"

static bool read_sweep(struct call *call, const Saddle__SweepRequest *request,
                       struct saddle_sweep *sweep)
{
    bool is_scale = request->n_scales > 0;
    size_t count = is_scale && request->n_values > 0 ? 0 : request->n_scales + request->n_values;
    *sweep = (struct saddle_sweep){edits_from_message(call->arena, &EDITS_IN(request)), is_scale,
                                   (int32_t)count, is_scale ? request->scales : request->values};
    if (arena_check(call->arena, &call->error) && saddle_sweep_check(sweep, &call->error))
        return true;
    return failed_with(&call->error, SADDLE_INVALID_OPTION) &&
           FAIL(&call->error, BAD_REQUEST, "%s", call->error.message);
}

static void derive(Saddle__Derivation *derivation, struct arena *arena, Saddle__Edits *filled,
                   const struct parent *parent)
{
    struct saddle_edits edits =
        filled ? edits_from_message(arena, filled) : (struct saddle_edits){0};
    saddle__derivation__init(derivation);
    derivation->edits = filled;
    derivation->description = join_phrases(
        arena, describe_changes(arena, &edits, 0, NULL, parent->model), parent->changed_options);
}

static bool create_sweep(struct call *call, const Saddle__SweepRequest *request,
                         struct saddle_sweep *sweep, const struct parent *parent, int64_t hash)
{
    struct arena *arena = call->arena;
    double unchanged;
    if (!saddle_sweep_plan(sweep, parent->model, &unchanged, call->permit, &call->error))
        return false;
    Saddle__Derivation *derivations = arena_array(arena, (size_t)sweep->count, sizeof *derivations);
    char *parameter = describe_parameter(arena, sweep, parent->model);
    for (int32_t k = 0; derivations && k < sweep->count; k++) {
        derive(&derivations[k], arena,
               edits_filled(arena, &EDITS_IN(request), sweep->is_scale, sweep->numbers[k]), parent);
        SET(&derivations[k], parent_value, unchanged);
        derivations[k].parameter = parameter;
    }
    struct new_job jobs = child_of(parent, hash);
    jobs.name = request->name;
    jobs.priority = request->has_priority ? request->priority : jobs.priority;
    jobs.derivations = derivations;
    jobs.sweep_values = sweep->numbers;
    jobs.sweep_size = sweep->count;
    return arena_check(arena, &call->error) &&
           create_job(call, &jobs, &request->label, request->label != NULL);
}

static bool sweep_job(struct call *call)
{
    const Saddle__SweepRequest *request = read_request(call);
    struct saddle_sweep sweep;
    int64_t hash;
    bool is_repeat;
    if (!request || !read_sweep(call, request, &sweep) ||
        !find_repeat(call, &request->base, &hash, &is_repeat))
        return false;
    struct parent parent = {0};
    bool ok = is_repeat || (parent_read(&parent, call, request->options, NULL) &&
                            create_sweep(call, request, &sweep, &parent, hash));
    parent_free(&parent);
    return ok && reply_with_sweep(call);
}

const struct route sweep_route = {
    "POST",
    "/v1/jobs/{id}/sweep",
    "sweepJob",
    "Fork a job once for each value of an edit",
    sweep_job,
    (const struct parameter[]){NAME_PARAMETER,
                               PRIORITY_PARAMETER,
                               NEW_LABEL_PARAMETER,
                               WAIT_PARAMETER("none of its jobs is queued or running"),
                               {0}},
    "*",
    &saddle__sweep_request__descriptor,
    &saddle__sweep__descriptor,
    .status = 202,
};
