/* POST /v1/jobs */
#include "proto/codec.h"
#include "server/api/call.h"
#include "server/jobs/quotas.h"
#include "server/support/lines.h"

enum {
    MAX_KEY_BYTES = 255,
    MAX_LABELS = 16
};

bool reply_as_created(struct call *call)
{
    char location[2 * SEGMENT_SIZE];
    snprintf(location, sizeof location, "/v1/jobs/%s", call->id);
    http_add_header(call->request, "Location", location);
    return reply_with_job(call);
}

static bool check_label(const char *label, struct saddle_error *error)
{
    size_t length = 0;
    while ((unsigned char)label[length] >= ' ' && label[length] != 0x7f)
        length++;
    return (length > 0 && length <= MAX_LABEL_BYTES && !label[length]) ||
           FAIL(error, BAD_REQUEST,
                "a label has from 1 to %d bytes and no control character, unlike '%.80s'",
                MAX_LABEL_BYTES, label);
}

/* Those in the parameters replace the body's. */
static bool take_labels(struct call *call, struct new_job *job, char *const *labels, size_t count)
{
    char *given[MAX_LABELS + 1], **first = given + MAX_LABELS + 1;
    for (const struct http_pair *pair = call->request->parameters; pair && first > given;
         pair = pair->next)
        if (strcmp(pair->name, "label") == 0)
            *--first = (char *)pair->value;
    if (first <= given + MAX_LABELS) {
        labels = first;
        count = (size_t)(given + MAX_LABELS + 1 - first);
    }
    if (count > MAX_LABELS)
        return FAIL(&call->error, BAD_REQUEST, "a job can have up to %d labels", MAX_LABELS);
    for (size_t k = 0; k < count; k++)
        if (!check_label(labels[k], &call->error))
            return false;
    job->labels = count > 0 ? join_lines(call->arena, labels, count) : NULL;
    return true;
}

bool has_room_for_job(struct call *call)
{
    if (!jobs_have_room(call->api->jobs, 1, &call->error))
        return false;
    if (!call->caller.is_member)
        return true;
    struct database *db = open_view(call);
    bool ok = db && quotas_admit(db, call->caller.name, (struct demand){1, INT32_MIN, .ranks = 1},
                                 &call->error);
    return store_end(db) && ok;
}

bool create_job(struct call *call, struct new_job *job, char *const *labels, size_t label_count)
{
    struct http_request *request = call->request;
    const char *name = http_parameter(request, "name"),
               *key = http_header(request, "Idempotency-Key");
    name = name ? name : job->name ? job->name : request->file_name;
    job->name = name ? name : job->parent_name;
    job->priority = (int64_t)parameter_number(call, "priority", (double)job->priority);
    job->idempotency_key = idempotency_key(call);
    job->caller = &call->caller;
    job->permit = call->permit;
    if (name && strlen(name) > MAX_NAME_BYTES)
        return FAIL(&call->error, BAD_REQUEST, "name is longer than %d bytes", MAX_NAME_BYTES);
    if (key && strlen(key) > MAX_KEY_BYTES)
        return FAIL(&call->error, BAD_REQUEST, "Idempotency-Key is longer than %d bytes",
                    MAX_KEY_BYTES);
    return take_labels(call, job, labels, label_count) && arena_check(call->arena, &call->error) &&
           jobs_create(call->api->jobs, job, call->id, &call->error);
}

static bool submit(struct call *call)
{
    int by_type = http_has_type(call->request, JSON_TYPE)       ? INPUT_JSON
                  : http_has_type(call->request, PROTOBUF_TYPE) ? INPUT_PROTOBUF
                                                                : INPUT_AUTO;
    int format = parameter_choice(call, "format", INPUT_AUTO);
    struct submission input;
    struct input_limits limits = input_limits_for(call);
    bool ok = submission_read(&input, spool_source(&call->request->body),
                              format == INPUT_AUTO ? by_type : format, call->options, &limits,
                              &call->error);
    struct new_job job = {input.name, .priority = input.priority, .options = input.options,
                          .model = input.model, .start = input.start};
    ok = ok && create_job(call, &job, input.labels, input.label_count) && reply_as_created(call);
    input.model = job.model;
    submission_free(&input);
    return ok;
}

static const struct parameter PARAMETERS[] = {
    NAME_PARAMETER,
    PRIORITY_PARAMETER,
    NEW_LABEL_PARAMETER,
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
    PARAMETERS,
    "*",
    &saddle__job_request__descriptor,
    &saddle__job__descriptor,
    202,
    .takes_files = true,
};
