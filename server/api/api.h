/* The routes, on top of the HTTP server and the jobs. */
#ifndef SERVER_API_API_H
#define SERVER_API_API_H

#include "server/http/server.h"
#include "server/jobs/jobs.h"

#include <stdlib.h>

/* What a request can wait for. */
enum topic {
    TOPIC_STATE,
    TOPIC_TRACE
};

static inline unsigned topic_of(const char *id, enum topic topic)
{
    return 2 * (unsigned)strtoull(id, NULL, 16) + topic;
}

struct api {
    const struct config *config;
    struct store *store;
    struct jobs *jobs;
    struct http_server *http;
    bool always_needs_token; /* even if the last one is revoked */
};

struct http_application api_application(struct api *api);
/* Wakes the requests that wait on a job. */
struct observer api_observer(struct api *api);

#endif
