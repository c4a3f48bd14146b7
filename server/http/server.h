/* libmicrohttpd on a libuv loop. The loop only moves bytes: while a handler runs on a lane, or
 * waits for news, its connection is suspended. */
#ifndef SERVER_HTTP_SERVER_H
#define SERVER_HTTP_SERVER_H

#include "server/http/lanes.h"
#include "server/http/linger.h"
#include "server/http/request.h"
#include "server/support/histogram.h"

#include <stdatomic.h>

struct http_application {
    void *context;
    /* On the loop, once the headers are in, and once the body is. */
    uint64_t (*sender_of)(const struct http_request *request);
    enum lane_name (*lane_for)(const struct http_request *request);
    /* Before a large body is received. Replies only to refuse it. */
    http_handler *admit;
    http_handler *handle;
    /* Replies with an error. Must not block. */
    void (*refuse)(struct http_request *request, const struct saddle_error *error);
};

struct http_settings {
    int socket; /* listening; the server closes it */
    const char *spool_directory;
    const char *certificate, *key; /* PEM text, or NULL */
    int64_t max_body, max_connections;
    double idle_timeout;
};

enum {
    HTTP_TOPICS = 4096
};

struct http_server {
    struct http_application application;
    struct http_settings settings;
    atomic_uint versions[HTTP_TOPICS];
    atomic_llong replies[6]; /* by the status's first digit */
    struct histogram
        request_time; /* from the body's end to the reply's start, unless it has waited */
    atomic_int connections;
    atomic_bool draining;

    struct MHD_Daemon *daemon;
    uv_poll_t poll;
    uv_timer_t timeout, tick;
    uv_async_t news;
    struct lanes lanes;
    struct exchange *waiting;
    struct client *clients;
    int hang_ups; /* an epoll of the clients that reports only those */
    struct lingering lingering;
    int suspended, open_requests;
    double drain_deadline;
    void (*drained)(void *context);
    void *drained_context;
};

/* Prepares what http_notify needs. */
void http_init(struct http_server *server, uv_loop_t *loop);
/* Set `application` and `settings` before. */
bool http_start(struct http_server *server, struct saddle_error *error);
/* Refuses new requests, ends all waits, and calls `drained` once the replies are out. */
void http_drain(struct http_server *server, void (*drained)(void *context), void *context);
/* After draining, or a failed start. Run the loop afterwards, to close its handles. */
void http_close(struct http_server *server);

/* Topics are any numbers. From any thread. Read the version before looking at what the topic is
 * about. */
unsigned http_version(struct http_server *server, unsigned topic);
void http_notify(struct http_server *server, unsigned topic);

#endif
