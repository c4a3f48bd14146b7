/* The dashboard's files. */
#include "server/api/call.h"
#include "server/support/embedded.h"

#define POLICY                                                                                     \
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src "        \
    "'self'; "                                                                                     \
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'"

static const char *media_type_of(const char *name)
{
    static const char *const types[][2] = {{".html", "text/html; charset=utf-8"},
                                           {".js", "text/javascript; charset=utf-8"},
                                           {".css", "text/css; charset=utf-8"},
                                           {".svg", "image/svg+xml"}};
    for (int k = 0; k < 4; k++)
        if (strcmp(strrchr(name, '.'), types[k][0]) == 0)
            return types[k][1];
    return NULL;
}

static bool serve(struct call *call, const char *name)
{
    const struct embedded_file *file = EMBEDDED_FILES;
    while (file->name && strcmp(file->name, name) != 0)
        file++;
    if (!file->name || !media_type_of(name))
        return FAIL(&call->error, NOT_FOUND, "the dashboard has no file '%s'", name);
    http_add_header(call->request, "Content-Security-Policy", POLICY);
    http_add_header(call->request, "Referrer-Policy", "same-origin");
    struct saddle_sink sink = reply_as(call, media_type_of(name), NULL);
    return sink.write(sink.context, file->bytes, file->size, &call->error);
}

static bool get_page(struct call *call)
{
    return serve(call, "index.html");
}

static bool get_asset(struct call *call)
{
    return serve(call, call->last_segment);
}

const struct route dashboard_route = {
    "GET",
    "/",
    "getDashboard",
    "Get the dashboard",
    get_page,
    .media_type = "text/html",
    .is_public = true,
};

const struct route asset_route = {
    "GET",     "/dashboard/{file}", "getDashboardFile", "Get a file that the dashboard uses",
    get_asset, .media_type = "*/*", .is_public = true,
};
