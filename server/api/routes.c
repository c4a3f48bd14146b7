/* From a request to its route, past the checks that all routes share. */
#include "server/api/call.h"

#include <stdio.h>

/* A body above this size is read on a heavy lane from the start. */
enum {
    QUICK_BODY = 32 << 10
};

static const struct route *const ROUTES[] = {
    &submit_route,
    &list_route,
    &job_route,
    &delete_route,
    &trace_route,
    &result_route,
    &solution_route,
    &checkpoints_route,
    &checkpoint_route,
    &model_route,
    &pause_route,
    &resume_route,
    &cancel_route,
    &fork_route,
    &conflict_route,
    &ranging_route,
    &difference_route,
    &sweep_route,
    &sweep_table_route,
    &share_route,
    &caller_route,
    &members_route,
    &audit_route,
    &health_route,
    &metrics_route,
    &openapi_route,
    &dashboard_route,
    &asset_route,
    NULL,
};

static bool path_matches(const char *pattern, const char *path, struct call *call)
{
    while (*pattern) {
        if (*pattern != '{') {
            if (*pattern++ != *path++)
                return false;
            continue;
        }
        size_t length = strcspn(path, "/");
        if (length == 0)
            return false;
        snprintf(strncmp(pattern, "{id}", 4) == 0 ? call->id : call->last_segment, SEGMENT_SIZE,
                 "%.*s", (int)length, path);
        path += length;
        pattern = strchr(pattern, '}') + 1;
    }
    return *path == '\0';
}

/* Lists in `allowed` the methods that the path has. */
static bool find_route(struct call *call, const struct http_request *request,
                       char allowed[SEGMENT_SIZE])
{
    const char *method = strcmp(request->method, "HEAD") == 0 ? "GET" : request->method;
    size_t length = 0;
    call->routes = ROUTES;
    for (const struct route *const *route = ROUTES; *route; route++) {
        if (!path_matches((*route)->path, request->path, call))
            continue;
        call->route = *route;
        if (strcmp((*route)->method, method) == 0)
            return true;
        length += (size_t)snprintf(allowed + length, SEGMENT_SIZE - length, "%s%s",
                                   length ? ", " : "", (*route)->method);
    }
    return length ? FAIL(&call->error, METHOD_NOT_ALLOWED, "%.200s takes %s, not %.20s",
                         request->path, allowed, method)
                  : FAIL(&call->error, NOT_FOUND,
                         "there is no route %.200s; /v1/openapi.json lists them", request->path);
}

static bool screen(struct call *call)
{
    char allowed[SEGMENT_SIZE] = "";
    if (find_route(call, call->request, allowed))
        return check_access(call);
    if (*allowed)
        http_add_header(call->request, "Allow", allowed);
    return false;
}

/* What can be refused before a large body has been sent. */
static bool screen_early(struct call *call)
{
    return screen(call) && parameters_check(call) &&
           (!call->route->takes_files || http_header(call->request, "Idempotency-Key") ||
            has_room_for_job(call));
}

static bool dispatch(struct call *call)
{
    return screen(call) &&
           http_unwrap_body(call->request, call->api->config->input.model.bytes, call->permit,
                            &call->error) &&
           parameters_check(call) && call->route->handle(call);
}

static void begin_call(struct http_request *request, bool (*step)(struct call *call))
{
    struct call *call = arena_array(&request->arena, 1, sizeof *call);
    struct saddle_error error;
    if (!call) {
        no_memory(&error);
        reply_error(request, &error);
        return;
    }
    *call = (struct call){
        .api = request->application,
        .request = request,
        .arena = &call->step_arena,
        .work = {.loan.borrower = request->sender, .notes = spool_in(request->body.directory)}};
    request->state = call;
    run_step(call, step);
}

static void admit(struct http_request *request)
{
    begin_call(request, screen_early);
}

static void handle(struct http_request *request)
{
    begin_call(request, dispatch);
}

static enum lane_name lane_for(const struct http_request *request)
{
    struct call call;
    char allowed[SEGMENT_SIZE];
    if (!find_route(&call, request, allowed))
        return LANE_QUICK;
    return spool_size(&request->body) > QUICK_BODY ? LANE_LOAD
           : changes_something(call.route)         ? LANE_CHANGE
                                                   : LANE_QUICK;
}

static void refuse(struct http_request *request, const struct saddle_error *error)
{
    store_report(((struct api *)request->application)->store, error);
    reply_error(request, error);
}

struct http_application api_application(struct api *api)
{
    return (struct http_application){api, sender_of, lane_for, admit, handle, refuse};
}
