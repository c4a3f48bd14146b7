/* POST /v1/jobs/{id}/fork */
#include "server/api/call.h"
#include "server/jobs/job_options.h"
#include "server/jobs/stored.h"

/* These make sense only with the method and restart scheme that they were given for. */
#define RESTART_OPTIONS "restart_length|sharpness|restart_beta|working_set"
#define METHOD_OPTIONS "restart|step_scale|preset|" RESTART_OPTIONS
#define FIRST_ORDER_OPTIONS                                                                        \
    "scaling|check_interval|primal_weight|primal_weight_rule|" METHOD_OPTIONS

struct parent {
    struct job job;
    struct saddle_model *model;
    struct saddle_result *point; /* NULL for a cold start, or if it has not begun */
    const Saddle__Start *start;  /* from that point, or its own if it has not begun */
};

static bool read_parent(struct call *call, const Saddle__ForkRequest *request,
                        struct parent *parent)
{
    struct saddle_error *error = &call->error;
    struct database *db;
    bool ok = open_job(call, &db, &parent->job);
    parent->model = ok ? stored_model(db, &parent->job, error) : NULL;
    ok = parent->model != NULL;
    if (ok && !request->cold) {
        parent->point =
            request->has_checkpoint
                ? stored_restart_point(db, &parent->job, parent->model, request->checkpoint, error)
                : stored_result(db, &parent->job, parent->model, error);
        ok = parent->point || failed_with(error, CONFLICT);
        if (parent->point)
            ok = (parent->start = start_from_result(call->arena, parent->point, error)) != NULL;
        else if (ok && parent->job.start)
            ok = (parent->start =
                      stored_start(db, &parent->job, parent->model, call->arena, error)) != NULL;
    }
    return store_end(db) && ok;
}

static struct saddle_options *merge_options(struct call *call, const Saddle__ForkRequest *request,
                                            const struct job *parent)
{
    struct saddle_options *changes = saddle_options_create(&call->error), *options = NULL;
    if (changes && options_from_message(changes, request->options, &call->error)) {
        options_overlay(changes, call->options);
        bool restart = option_is_set(changes, "restart") ||
                       option_is_set(changes, "restart_length") ||
                       option_is_set(changes, "sharpness");
        const char *dropped =
            option_is(changes, "method", "simplex") || option_is(changes, "method", "barrier")
                ? FIRST_ORDER_OPTIONS
            : option_is_set(changes, "method") || option_is_set(changes, "preset") ? METHOD_OPTIONS
            : restart ? "restart|" RESTART_OPTIONS
                      : NULL;
        options = options_from_text(parent->options, dropped, &call->error);
    }
    if (options)
        options_overlay(options, changes);
    saddle_options_free(changes);
    return options;
}

static int64_t hash_request(struct call *call, const Saddle__ForkRequest *request)
{
    const char *texts[] = {call->id, http_parameter(call->request, "name"),
                           http_parameter(call->request, "priority"),
                           options_to_text(call->arena, call->options)};
    return fork_request_hash(texts, sizeof texts / sizeof *texts, &request->base);
}

static bool fork_job(struct call *call)
{
    const Saddle__ForkRequest *request = read_request(call);
    if (!request)
        return false;
    if (request->cold && request->has_checkpoint)
        return FAIL(&call->error, BAD_REQUEST,
                    "a fork is either cold or from a checkpoint, not both");
    char earlier[JOB_ID_SIZE] = "";
    struct new_job repeat = {.parent = call->id,
                             .idempotency_key = idempotency_key(call),
                             .request_hash = hash_request(call, request)};
    if (repeat.idempotency_key &&
        !jobs_find_repeat(call->api->jobs, &repeat, earlier, &call->error))
        return false;
    if (*earlier) {
        memcpy(call->id, earlier, sizeof earlier);
        return reply_as_created(call);
    }
    struct parent parent = {0};
    struct saddle_options *options =
        read_parent(call, request, &parent) ? merge_options(call, request, &parent.job) : NULL;
    bool edited = request->n_columns > 0 || request->n_rows > 0 || option_is_set(options, "sense");
    bool ok = options && saddle_options_check(options, &call->error) &&
              (!edited || model_apply_edits(parent.model, request, options, &call->error));
    if (ok) {
        struct new_job job = {request->name ? request->name : parent.job.name,
                              parent.job.id,
                              .priority =
                                  request->has_priority ? request->priority : parent.job.priority,
                              .options = options,
                              .model = parent.model,
                              .stored_model = edited ? 0 : parent.job.model,
                              .start = parent.start,
                              .request_hash = repeat.request_hash};
        ok = create_and_reply(call, &job);
        parent.model = job.model;
    }
    saddle_options_free(options);
    saddle_result_free(parent.point);
    saddle_model_free(parent.model);
    return ok;
}

const struct route fork_route = {
    "POST",
    "/v1/jobs/{id}/fork",
    "forkJob",
    "Start a new job from this one's basis or point, with other options, costs or bounds",
    fork_job,
    LANE_CHANGE,
    (const struct parameter[]){NAME_PARAMETER, PRIORITY_PARAMETER, WAIT_FOR_END, {0}},
    "*",
    &saddle__fork_request__descriptor,
    &saddle__job__descriptor,
    .status = 202,
};
