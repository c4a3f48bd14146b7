/* What HTTP wraps around a body: Content-Encoding and multipart forms. */
#include "server/http/request.h"

#include <microhttpd.h>
#include <stdio.h>
#include <strings.h>

enum {
    PIECE_SIZE = 16384,
    FIELD_NAME_SIZE = 64,
    FIELD_SIZE = 1024,
    MOST_FIELDS = 64
};

static bool append(struct spool *spool, const void *bytes, size_t size, struct saddle_error *error)
{
    return spool_hold(spool, bytes, size, error) &&
           (!spool_should_flush(spool) || spool_flush(spool, error));
}

static void replace_body(struct http_request *request, struct spool body)
{
    spool_free(&request->body);
    request->body = body;
}

static bool decode(struct http_request *request, const char *encoding, int64_t max_bytes,
                   struct saddle_error *error)
{
    static const char *const known[] = {"gzip", "x-gzip", "zstd", "bzip2", "x-bzip2", "xz", NULL};
    const char *const *name = known;
    while (*name && strcasecmp(*name, encoding) != 0)
        name++;
    if (!*name)
        return FAIL(error, UNSUPPORTED_MEDIA_TYPE,
                    "Content-Encoding '%.40s' is not supported; use gzip, zstd, bzip2 or xz",
                    encoding);
    struct spool decoded = spool_in(request->body.directory);
    struct saddle_source plain;
    char piece[PIECE_SIZE];
    bool ok = saddle_unpack_open(&plain, spool_source(&request->body), max_bytes, error);
    for (ptrdiff_t count = 1; ok && count > 0;) {
        count = plain.read(plain.context, piece, sizeof piece, error);
        ok = count >= 0 && append(&decoded, piece, (size_t)count, error);
    }
    saddle_unpack_close(plain);
    replace_body(request, decoded);
    return ok;
}

struct form {
    struct http_request *request;
    struct saddle_error *error;
    struct spool file;
    int files, fields;
    char name[FIELD_NAME_SIZE], value[FIELD_SIZE]; /* of the field being read */
    size_t value_size;
    bool failed;
};

static bool end_field(struct form *form)
{
    struct saddle_span name = {form->name, strlen(form->name)},
                       value = {form->value, form->value_size};
    bool ok = name.size == 0 || http_add_parameter(form->request, name, value, form->error);
    form->name[0] = '\0';
    form->value_size = 0;
    return ok;
}

static bool take_part(struct form *form, const char *name, const char *file_name, const char *bytes,
                      uint64_t offset, size_t size)
{
    if (offset == 0 && !end_field(form))
        return false;
    if (file_name || strcmp(name, "model") == 0 || strcmp(name, "file") == 0) {
        form->files += offset == 0 && size > 0;
        if (offset == 0 && file_name && saddle_is_utf8(file_name))
            form->request->file_name = arena_text(&form->request->arena, file_name);
        return form->files <= 1
                   ? append(&form->file, bytes, size, form->error)
                   : FAIL(form->error, BAD_REQUEST, "the form holds more than one file");
    }
    form->fields += offset == 0;
    if (form->value_size + size > FIELD_SIZE || form->fields > MOST_FIELDS)
        return FAIL(
            form->error, BAD_REQUEST,
            "the form's field '%.40s' is too long, or one too many; send the model as a file",
            name);
    snprintf(form->name, sizeof form->name, "%s", name);
    if (size > 0)
        memcpy(form->value + form->value_size, bytes, size);
    form->value_size += size;
    return true;
}

static enum MHD_Result on_part(void *context, enum MHD_ValueKind kind, const char *name,
                               const char *file_name, const char *type, const char *encoding,
                               const char *bytes, uint64_t offset, size_t size)
{
    (void)kind, (void)type, (void)encoding;
    struct form *form = context;
    /* libmicrohttpd may announce a part with no bytes, and then begin it again. */
    if (size > 0)
        form->failed =
            form->failed || !take_part(form, name ? name : "", file_name, bytes, offset, size);
    return form->failed ? MHD_NO : MHD_YES;
}

static bool read_form(struct http_request *request, struct saddle_error *error)
{
    struct form form = {request, error, .file = spool_in(request->body.directory)};
    struct MHD_PostProcessor *parser =
        MHD_create_post_processor(request->connection, PIECE_SIZE, on_part, &form);
    struct saddle_source source = spool_source(&request->body);
    char piece[PIECE_SIZE];
    bool parsed = parser != NULL;
    for (ptrdiff_t count = 1; parsed && count > 0;) {
        count = source.read(source.context, piece, sizeof piece, error);
        form.failed |= count < 0;
        parsed =
            count == 0 || (count > 0 && MHD_post_process(parser, piece, (size_t)count) == MHD_YES);
    }
    parsed = MHD_destroy_post_processor(parser) == MHD_YES && parsed;
    replace_body(request, form.file);
    return !form.failed &&
           (parsed || FAIL(error, BAD_REQUEST, "the multipart form is malformed or cut short")) &&
           end_field(&form) &&
           (form.files == 1 || FAIL(error, BAD_REQUEST, "the form holds no file, or an empty one"));
}

bool http_unwrap_body(struct http_request *request, int64_t max_bytes, struct saddle_error *error)
{
    const char *encoding = http_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    return (!encoding || strcasecmp(encoding, "identity") == 0 ||
            decode(request, encoding, max_bytes, error)) &&
           (!http_has_type(request, "multipart/form-data") || read_form(request, error));
}
