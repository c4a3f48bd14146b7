#include "server/http/request.h"

#include <microhttpd.h>
#include <strings.h>

const char *http_header(const struct http_request *request, const char *name)
{
    return MHD_lookup_connection_value(request->connection, MHD_HEADER_KIND, name);
}

const char *http_parameter(const struct http_request *request, const char *name)
{
    for (const struct http_pair *pair = request->parameters; pair; pair = pair->next)
        if (strcmp(pair->name, name) == 0)
            return pair->value;
    return NULL;
}

bool http_has_type(const struct http_request *request, const char *type)
{
    const char *given = http_header(request, MHD_HTTP_HEADER_CONTENT_TYPE);
    return given && strcspn(given, "; \t") == strlen(type) &&
           strncasecmp(given, type, strlen(type)) == 0;
}

static void push(struct arena *arena, struct http_pair **list, const char *name, const char *value)
{
    struct http_pair *pair = arena_array(arena, 1, sizeof *pair);
    if (pair && name && value) {
        *pair = (struct http_pair){name, value, *list};
        *list = pair;
    }
}

void http_add_header(struct http_request *request, const char *name, const char *value)
{
    push(&request->arena, &request->reply_headers, name, arena_text(&request->arena, value));
}

void http_drop_reply(struct http_request *request)
{
    if (request->status != 0)
        request->reply_headers = NULL;
    request->status = 0;
    spool_free(&request->reply);
}

static char *text_of(struct arena *arena, struct saddle_span span)
{
    char *text = arena_array(arena, span.size + 1, 1);
    return text && span.size > 0 ? memcpy(text, span.bytes, span.size) : text;
}

bool http_add_parameter(struct http_request *request, struct saddle_span name,
                        struct saddle_span value, struct saddle_error *error)
{
    const char *name_text = text_of(&request->arena, name),
               *value_text = text_of(&request->arena, value);
    if (!name_text || !value_text)
        return no_memory(error);
    if (strlen(name_text) != name.size || strlen(value_text) != value.size ||
        !saddle_is_utf8(name_text) || !saddle_is_utf8(value_text))
        return FAIL(error, BAD_REQUEST, "parameter '%.80s' is not UTF-8 text", name_text);
    int count = 0;
    for (const struct http_pair *pair = request->parameters; pair; pair = pair->next)
        count++;
    if (count == HTTP_MOST_PARAMETERS)
        return FAIL(error, BAD_REQUEST, "a request can have up to %d parameters",
                    HTTP_MOST_PARAMETERS);
    push(&request->arena, &request->parameters, name_text, value_text);
    return arena_check(&request->arena, error);
}

struct reading {
    struct http_request *request;
    struct saddle_error *error;
    bool ok;
};

static enum MHD_Result take_argument(void *context, enum MHD_ValueKind kind, const char *name,
                                     size_t name_size, const char *value, size_t value_size)
{
    (void)kind;
    struct reading *reading = context;
    reading->ok = (name_size == 0 && value_size == 0) ||
                  http_add_parameter(reading->request, (struct saddle_span){name, name_size},
                                     (struct saddle_span){value, value_size}, reading->error);
    return reading->ok ? MHD_YES : MHD_NO;
}

bool http_read_query(struct http_request *request, struct saddle_error *error)
{
    struct reading reading = {request, error, true};
    MHD_get_connection_values_n(request->connection, MHD_GET_ARGUMENT_KIND, take_argument,
                                &reading);
    return reading.ok;
}
