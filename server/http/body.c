/* What HTTP wraps around a body: Content-Encoding and multipart forms. */
#include "server/http/form.h"

#include <microhttpd.h>
#include <strings.h>

enum {
    PIECE_SIZE = 16384
};

static bool decode(struct http_request *request, const char *encoding, int64_t max_bytes,
                   struct saddle_permit permit, struct saddle_error *error)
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
        ok = count >= 0 && saddle_permit_ask(permit, 0, error) &&
             spool_append(&decoded, piece, (size_t)count, error);
    }
    saddle_unpack_close(plain);
    spool_free(ok ? &request->body : &decoded);
    request->body = ok ? decoded : request->body;
    return ok;
}

bool http_unwrap_body(struct http_request *request, int64_t max_bytes, struct saddle_permit permit,
                      struct saddle_error *error)
{
    if (request->is_unwrapped)
        return true;
    const char *encoding = http_header(request, MHD_HTTP_HEADER_CONTENT_ENCODING);
    request->is_unwrapped =
        (!encoding || strcasecmp(encoding, "identity") == 0 ||
         decode(request, encoding, max_bytes, permit, error)) &&
        (!http_has_type(request, "multipart/form-data") || read_form(request, error));
    return request->is_unwrapped;
}
