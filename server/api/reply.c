#include "proto/codec.h"
#include "server/api/call.h"
#include "server/support/clock.h"
#include "server/support/log.h"

#include <stdio.h>

static const struct {
    int kind, status;
    const char *code;
} ERRORS[] = {
    {SADDLE_INVALID_MODEL, 400, "invalid_model"},
    {SADDLE_INVALID_OPTION, 400, "invalid_option"},
    {BAD_REQUEST, 400, "bad_request"},
    {UNAUTHORIZED, 401, "unauthorized"},
    {FORBIDDEN, 403, "forbidden"},
    {QUOTA_EXCEEDED, 403, "quota_exceeded"},
    {NOT_FOUND, 404, "not_found"},
    {METHOD_NOT_ALLOWED, 405, "method_not_allowed"},
    {CONFLICT, 409, "conflict"},
    {SADDLE_TOO_LARGE, 413, "too_large"},
    {UNSUPPORTED_MEDIA_TYPE, 415, "unsupported_media_type"},
    {QUEUE_FULL, 429, "queue_full"},
    {QUOTA_OF_JOBS_EXCEEDED, 429, "quota_exceeded"},
    {SADDLE_NO_MEMORY, 503, "out_of_memory"},
    {SADDLE_IO_ERROR, 503, "storage_error"},
    {UNAVAILABLE, 503, "unavailable"},
    {DISK_FULL, 507, "disk_full"},
    {SADDLE_CORRUPT, 500, "damaged_data"},
};

static bool encode(struct http_request *request, const ProtobufCMessage *message,
                   struct saddle_sink sink, struct saddle_error *error)
{
    const char *accept = http_header(request, "Accept");
    bool protobuf = accept && strcasestr(accept, PROTOBUF_TYPE);
    http_add_header(request, "Content-Type", protobuf ? PROTOBUF_TYPE : JSON_TYPE);
    return (protobuf ? protobuf_encode : json_encode)(message, sink, error);
}

/* A poll is never postponed, and neither is a call that may have changed something. */
static struct saddle_sink reply_sink(struct call *call)
{
    call->reply = (struct permitted_sink){call->permit, spool_sink(&call->request->reply), 0};
    return call->work.asked > 0 && !changes_something(call->route) ? permitted_sink(&call->reply)
                                                                   : call->reply.target;
}

static void set_status(struct call *call)
{
    call->request->status = call->route->status ? call->route->status : 200;
}

bool reply_message(struct call *call, const void *message)
{
    set_status(call);
    return arena_check(call->arena, &call->error) &&
           arena_check(&call->request->arena, &call->error) &&
           encode(call->request, message, reply_sink(call), &call->error);
}

struct saddle_sink reply_as(struct call *call, const char *media_type, const char *extension)
{
    char disposition[2 * SEGMENT_SIZE];
    set_status(call);
    if (media_type)
        http_add_header(call->request, "Content-Type", media_type);
    if (extension) {
        snprintf(disposition, sizeof disposition, "attachment; filename=\"%s.%s\"", call->id,
                 extension);
        http_add_header(call->request, "Content-Disposition", disposition);
    }
    return reply_sink(call);
}

bool reply_with_model(struct call *call, const struct saddle_model *model,
                      enum saddle_format format)
{
    struct saddle_sink sink =
        reply_as(call, "text/plain; charset=utf-8", format == SADDLE_FORMAT_MPS ? "mps" : "lp");
    return saddle_model_write(model, format, sink, &call->error);
}

char *time_text(struct arena *arena, int64_t milliseconds)
{
    char text[TIME_SIZE];
    return milliseconds ? arena_text(arena, format_time(milliseconds, text)) : NULL;
}

void reply_error(struct http_request *request, const struct saddle_error *error)
{
    size_t k = 0;
    while (k + 1 < sizeof ERRORS / sizeof *ERRORS && !failed_with(error, ERRORS[k].kind))
        k++;
    http_drop_reply(request);
    request->arena.failed = false;
    request->status = ERRORS[k].status;
    if (request->status == 429 || request->status >= 503)
        http_add_header(request, "Retry-After", "2");
    if (request->status == 401)
        http_add_header(request, "WWW-Authenticate", "Bearer");
    if (request->status >= 500)
        LOG(WARNING, "request_failed", "path", request->path, "error", error->message);
    Saddle__Error detail = SADDLE__ERROR__INIT;
    Saddle__ErrorReply reply = SADDLE__ERROR_REPLY__INIT;
    struct saddle_error leaves_an_empty_body;
    detail.code = (char *)ERRORS[k].code;
    detail.message = (char *)error->message;
    if (error->line > 0)
        SET(&detail, line, error->line);
    reply.error = &detail;
    encode(request, &reply.base, spool_sink(&request->reply), &leaves_an_empty_body);
}
