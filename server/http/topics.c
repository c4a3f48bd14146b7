/* A request can wait for a topic, such as a job, whose version rises with each change. */
#include "server/http/server.h"

unsigned http_version(struct http_server *server, unsigned topic)
{
    return server->versions[topic % HTTP_TOPICS];
}

void http_notify(struct http_server *server, unsigned topic)
{
    server->versions[topic % HTTP_TOPICS]++;
    uv_async_send(&server->news);
}
