#include "server/http/form.h"

#include <strings.h>

enum {
    WINDOW_SIZE = 1 << 15,
    TEXT_SIZE = 2048, /* of a part's headers, or of a field */
    BOUNDARY_SIZE = 256,
    MOST_FIELDS = 64
};

struct form {
    struct http_request *request;
    struct saddle_error *error;
    struct saddle_source source;
    char window[WINDOW_SIZE];
    size_t begin, end;                 /* of what is unread in the window */
    char delimiter[BOUNDARY_SIZE + 4]; /* a line end, two hyphens and the boundary */
    struct spool file;
    int files, fields;
};

struct text {
    char bytes[TEXT_SIZE];
    size_t size;
};

/* Finds `name` among the parameters of a header's value, as a token or as a quoted string. */
static bool header_parameter(const char *at, const char *name, char *value, size_t size)
{
    for (at += strcspn(at, ";\r"); *at == ';'; at += strcspn(at, ";\r")) {
        at += 1 + strspn(at + 1, " \t");
        bool wanted =
            strcspn(at, "= \t;\r") == strlen(name) && strncasecmp(at, name, strlen(name)) == 0;
        at += strcspn(at, "=;\r");
        at += *at == '=' ? 1 + strspn(at + 1, " \t") : 0;
        bool quoted = *at == '"';
        size_t length = 0;
        for (at += quoted; *at && !strchr(quoted ? "\"\r" : "; \t\r", *at); at++) {
            at += quoted && at[0] == '\\' && (at[1] == '"' || at[1] == '\\');
            if (length + 1 < size)
                value[length++] = *at;
        }
        value[length] = '\0';
        if (wanted)
            return true;
    }
    return false;
}

static bool malformed(struct form *form)
{
    return FAIL(form->error, BAD_REQUEST, "the multipart form is malformed or cut short");
}

/* Keeps what is unread, and reads more after it. */
static bool refill(struct form *form)
{
    memmove(form->window, form->window + form->begin, form->end - form->begin);
    form->end -= form->begin;
    form->begin = 0;
    ptrdiff_t count = form->source.read(form->source.context, form->window + form->end,
                                        WINDOW_SIZE - form->end, form->error);
    form->end += count > 0 ? (size_t)count : 0;
    return count > 0 || (count == 0 && malformed(form));
}

/* Moves past the next `mark`, and writes what comes before it to `sink`, unless that is zeroed. */
static bool pour_until(struct form *form, const char *mark, struct saddle_sink sink)
{
    for (size_t length = strlen(mark);;) {
        const char *from = form->window + form->begin;
        size_t unread = form->end - form->begin;
        const char *found = memmem(from, unread, mark, length);
        size_t size = found ? (size_t)(found - from) : unread > length ? unread - length : 0;
        if (sink.write && !sink.write(sink.context, from, size, form->error))
            return false;
        form->begin += found ? size + length : size;
        if (found)
            return true;
        if (!refill(form))
            return false;
    }
}

static bool write_text(void *context, const void *bytes, size_t size, struct saddle_error *error)
{
    struct text *text = context;
    if (text->size + size >= TEXT_SIZE)
        return FAIL(error, BAD_REQUEST,
                    "a field of the form, or its header, is too long; send the model as a file");
    memcpy(text->bytes + text->size, bytes, size);
    text->bytes[text->size += size] = '\0';
    return true;
}

static bool write_file(void *spool, const void *bytes, size_t size, struct saddle_error *error)
{
    return spool_append(spool, bytes, size, error);
}

/* A browser sends an empty part for a file that was not chosen. */
static bool read_file(struct form *form, const char *file_name)
{
    int64_t before = spool_size(&form->file);
    if (!pour_until(form, form->delimiter, (struct saddle_sink){write_file, &form->file}))
        return false;
    if (spool_size(&form->file) == before)
        return true;
    if (*file_name && saddle_is_utf8(file_name))
        form->request->file_name = arena_text(&form->request->arena, file_name);
    return ++form->files == 1 ||
           FAIL(form->error, BAD_REQUEST, "the form holds more than one file");
}

static bool read_field(struct form *form, const char *name)
{
    struct text value = {.size = 0};
    if (++form->fields > MOST_FIELDS)
        return FAIL(form->error, BAD_REQUEST, "the form has more than %d fields", MOST_FIELDS);
    return pour_until(form, form->delimiter, (struct saddle_sink){write_text, &value}) &&
           (value.size == 0 ||
            http_add_parameter(form->request, (struct saddle_span){name, strlen(name)},
                               (struct saddle_span){value.bytes, value.size}, form->error));
}

static bool read_part(struct form *form)
{
    struct text headers = {.size = 0};
    char name[TEXT_SIZE], file_name[TEXT_SIZE];
    if (!pour_until(form, "\r\n\r\n", (struct saddle_sink){write_text, &headers}))
        return false;
    const char *disposition = strcasestr(headers.bytes, "\nContent-Disposition:");
    if (disposition && header_parameter(disposition, "filename", file_name, sizeof file_name))
        return read_file(form, file_name);
    if (!disposition || !header_parameter(disposition, "name", name, sizeof name))
        return FAIL(form->error, BAD_REQUEST, "a part of the form has no name");
    bool is_file = strcmp(name, "model") == 0 || strcmp(name, "file") == 0 ||
                   header_parameter(disposition, "filename*", file_name, sizeof file_name);
    return is_file ? read_file(form, "") : read_field(form, name);
}

static bool read_parts(struct form *form)
{
    if (!pour_until(form, form->delimiter, (struct saddle_sink){0}))
        return false;
    for (;;) {
        while (form->end - form->begin < 2)
            if (!refill(form))
                return false;
        if (memcmp(form->window + form->begin, "--", 2) == 0)
            return true;
        if (!read_part(form))
            return false;
    }
}

bool read_form(struct http_request *request, struct saddle_error *error)
{
    /* The window starts with a line end, so that the first delimiter looks like the others. */
    struct form form = {request,
                        error,
                        spool_source(&request->body),
                        "\r\n",
                        0,
                        2,
                        "\r\n--",
                        .file = spool_in(request->body.directory)};
    bool ok = (header_parameter(http_header(request, "Content-Type"), "boundary",
                                form.delimiter + 4, BOUNDARY_SIZE) ||
               FAIL(error, BAD_REQUEST, "the form's Content-Type names no boundary")) &&
              read_parts(&form);
    spool_free(&request->body);
    request->body = form.file;
    return ok &&
           (form.files == 1 || FAIL(error, BAD_REQUEST, "the form holds no file, or an empty one"));
}
