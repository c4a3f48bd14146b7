/* The routes, on top of the HTTP server and the jobs. */
#ifndef SERVER_API_API_H
#define SERVER_API_API_H

#include "server/http/server.h"
#include "server/jobs/jobs.h"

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
