#include "proto/submission.h"

#include "proto/codec.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

/* The memory that a byte of a message turns into. jansson's tree can take twenty times its text. */
static int growth_of(bool json)
{
    return json ? 24 : 4;
}

static bool read_all(struct saddle_source source, char **bytes, size_t *size, size_t limit,
                     bool json, struct saddle_permit permit, struct saddle_error *error)
{
    for (size_t capacity = 0;;) {
        if (*size == capacity) {
            capacity = capacity > limit / 2 ? limit + 1 : 2 * capacity + 4096;
            char *larger = realloc(*bytes, capacity);
            if (!larger)
                return saddle_fail(error, SADDLE_NO_MEMORY, "out of memory");
            *bytes = larger;
        }
        ptrdiff_t count = source.read(source.context, *bytes + *size, capacity - *size, error);
        if (count <= 0)
            return count == 0;
        *size += (size_t)count;
        if (*size > limit)
            return saddle_fail(
                error, SADDLE_TOO_LARGE,
                "the %s is larger than the limit of %zu bytes; send a model file instead",
                json ? "JSON" : "protobuf message", limit);
        if (!saddle_permit_ask(permit, growth_of(json) * count, error))
            return false;
    }
}

void *message_read(struct arena *arena, const ProtobufCMessageDescriptor *descriptor,
                   struct saddle_source source, bool json, const struct input_limits *limits,
                   struct saddle_error *error)
{
    size_t limit = !json                ? INT_MAX
                   : limits->json_bytes ? (size_t)limits->json_bytes
                                        : SIZE_MAX / 4,
           size = 0;
    size_t fits = (size_t)limits->model.memory / (size_t)growth_of(json);
    limit = fits > 0 && fits < limit ? fits : limit;
    char *bytes = NULL;
    void *message = NULL;
    if (read_all(source, &bytes, &size, limit, json, limits->permit, error)) {
        struct saddle_span span = {bytes, size};
        /* protobuf-c's arrays can take eight times their text. */
        arena->limit = (size_t)limits->model.memory / 2;
        message = json ? json_decode(arena, descriptor, span, (int)limits->json_depth, error)
                       : protobuf_decode(arena, descriptor, span, false, error);
        arena->limit = 0;
    }
    free(bytes);
    return message;
}

const Saddle__Start *start_read(struct arena *arena, struct saddle_source source,
                                const struct saddle_model *model, struct saddle_error *error)
{
    const Saddle__Start *start = message_read(arena, &saddle__start__descriptor, source, false,
                                              &(struct input_limits){0}, error);
    bool fits = start && start_check(start, model, error);
    if (!fits && (start || error->code == SADDLE_INVALID_MODEL))
        saddle_fail(error, SADDLE_CORRUPT, "the job's starting point is damaged");
    return fits ? start : NULL;
}

static bool take_request(struct submission *self, const Saddle__JobRequest *request,
                         const struct saddle_options *overrides, const struct saddle_limits *limits,
                         struct saddle_error *error)
{
    if (!request->model)
        return saddle_fail(error, SADDLE_INVALID_MODEL, "the request has no model");
    if (!options_from_message(self->options, request->options, error))
        return false;
    options_overlay(self->options, overrides);
    self->model = model_from_message(request->model, self->options, limits, error);
    self->name = arena_text(&self->arena, request->name);
    self->priority = request->priority;
    self->labels = arena_array(&self->arena, request->n_labels, sizeof *self->labels);
    for (; self->labels && self->label_count < request->n_labels; self->label_count++)
        self->labels[self->label_count] =
            arena_text(&self->arena, request->labels[self->label_count]);
    if (!self->model || !request->start)
        return self->model && arena_check(&self->arena, error);
    if (start_check(request->start, self->model, error))
        self->start = start_copy(&self->arena, request->start, error);
    return self->start != NULL;
}

/* Looks past comments, so that JSON with one is refused as JSON and not as a model file. */
static bool looks_like_json(struct saddle_span start)
{
    const char *at = start.bytes, *end = at + start.size;
    while (at && at < end) {
        size_t left = (size_t)(end - at);
        if (left >= 2 && memcmp(at, "/*", 2) == 0)
            at = (at = memmem(at + 2, left - 2, "*/", 2)) ? at + 2 : NULL;
        else if (*at == '#' || (left >= 2 && memcmp(at, "//", 2) == 0))
            at = memchr(at, '\n', left);
        else if (strchr(" \t\r\n\xef\xbb\xbf\xff\xfe", *at))
            at++;
        else
            return *at == '{' || *at == '[';
    }
    return false;
}

static bool read_plain(struct submission *self, struct saddle_source plain,
                       enum input_format format, const struct saddle_options *overrides,
                       const struct input_limits *limits, struct saddle_error *error)
{
    struct arena scratch = {0};
    struct saddle_span start;
    if (!saddle_unpack_peek(plain, &start, error))
        return false;
    format = format == INPUT_AUTO && looks_like_json(start) ? INPUT_JSON : format;
    bool ok;
    if (format == INPUT_JSON || format == INPUT_PROTOBUF) {
        const Saddle__JobRequest *request = message_read(
            &scratch, &saddle__job_request__descriptor, plain, format == INPUT_JSON, limits, error);
        ok = request && take_request(self, request, overrides, &limits->model, error);
    } else if (format == INPUT_MPMODEL) {
        const Mp__Model *message = start.size > 0 ? message_read(&scratch, &mp__model__descriptor,
                                                                 plain, false, limits, error)
                                                  : NULL;
        self->model =
            message ? model_from_mp_model(message, self->options, &limits->model, error) : NULL;
        ok = start.size > 0 ? self->model != NULL
                            : saddle_fail(error, SADDLE_INVALID_MODEL, "the model is empty");
    } else {
        self->model =
            saddle_model_read_with(plain, self->options, &limits->model, limits->permit, error);
        ok = self->model != NULL;
    }
    arena_free(&scratch);
    return ok;
}

bool submission_read(struct submission *self, struct saddle_source source, enum input_format format,
                     const struct saddle_options *overrides, const struct input_limits *limits,
                     struct saddle_error *error)
{
    struct saddle_source plain = {0};
    *self = (struct submission){.options = saddle_options_create(error)};
    if (!self->options)
        return false;
    options_overlay(self->options, overrides);
    bool ok = saddle_unpack_open(&plain, source, limits->model.bytes, error) &&
              read_plain(self, plain, format, overrides, limits, error) &&
              saddle_options_check(self->options, error);
    saddle_unpack_close(plain);
    return ok;
}

void submission_free(struct submission *self)
{
    saddle_model_free(self->model);
    saddle_options_free(self->options);
    arena_free(&self->arena);
}
