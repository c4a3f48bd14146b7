/* POST /v1/jobs */
#include "proto/codec.h"
#include "server/api/call.h"

enum {
    MAX_KEY_BYTES = 255
};

const char *idempotency_key(const struct call *call)
{
    const char *key = http_header(call->request, "Idempotency-Key");
    return key && *key ? key : NULL;
}

bool reply_as_created(struct call *call)
{
    char location[2 * SEGMENT_SIZE];
    snprintf(location, sizeof location, "/v1/jobs/%s", call->id);
    http_add_header(call->request, "Location", location);
    return reply_with_job(call);
}

bool create_and_reply(struct call *call, struct new_job *job)
{
    struct http_request *request = call->request;
    const char *name = http_parameter(request, "name"), *key = idempotency_key(call);
    job->name = name ? name : job->name ? job->name : request->file_name;
    job->priority = (int64_t)parameter_number(call, "priority", (double)job->priority);
    job->idempotency_key = key;
    if (job->name && strlen(job->name) > MAX_NAME_BYTES)
        return FAIL(&call->error, BAD_REQUEST, "name is longer than %d bytes", MAX_NAME_BYTES);
    if (key && strlen(key) > MAX_KEY_BYTES)
        return FAIL(&call->error, BAD_REQUEST, "Idempotency-Key is longer than %d bytes",
                    MAX_KEY_BYTES);
    return jobs_create(call->api->jobs, job, call->id, &call->error) && reply_as_created(call);
}

/* The body, until the daemon begins to stop: reading a large model must not hold that up. */
static ptrdiff_t read_body(void *context, void *buffer, size_t size, struct saddle_error *error)
{
    struct call *call = context;
    if (!call->api->http->draining)
        return spool_source(&call->request->body).read(&call->request->body, buffer, size, error);
    (void)FAIL(error, UNAVAILABLE, "the daemon is shutting down");
    return -1;
}

static bool submit(struct call *call)
{
    int by_type = http_has_type(call->request, JSON_TYPE)       ? INPUT_JSON
                  : http_has_type(call->request, PROTOBUF_TYPE) ? INPUT_PROTOBUF
                                                                : INPUT_AUTO;
    int format = parameter_choice(call, "format", INPUT_AUTO);
    struct submission input;
    bool ok = submission_read(&input, (struct saddle_source){read_body, call},
                              format == INPUT_AUTO ? by_type : format, call->options,
                              &call->api->config->input, &call->error);
    spool_free(&call->request->body);
    struct new_job job = {input.name, .priority = input.priority, .options = input.options,
                          .model = input.model, .start = input.start};
    ok = ok && create_and_reply(call, &job);
    input.model = job.model;
    submission_free(&input);
    return ok;
}

static const struct parameter PARAMETERS[] = {
    NAME_PARAMETER,
    PRIORITY_PARAMETER,
    {"format", CHOICE, "Needed only for an OR-Tools MPModelProto", .choices = INPUT_FORMATS},
    WAIT_FOR_END,
    {0},
};

const struct route submit_route = {
    "POST",
    "/v1/jobs",
    "submitJob",
    "Submit a JobRequest or a model file",
    submit,
    LANE_CHANGE,
    PARAMETERS,
    "*",
    &saddle__job_request__descriptor,
    &saddle__job__descriptor,
    202,
    .takes_files = true,
};
