#include "server/http/exchange.h"

#include "server/support/clock.h"
#include "server/support/log.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* A body up to SMALL_BODY is taken in before the request is looked at, so that the client is sure
 * to see a refusal. A client earns a second for every LEAST_BYTES_PER_SECOND that it sends. */
enum {
    SMALL_BODY = 1 << 20,
    LEAST_BYTES_PER_SECOND = 1024,
    MOST_DISCARDED = 256 << 20, /* beyond the largest body that is allowed */
    REPLY_BLOCK = 1 << 16
};

struct exchange {
    struct errand errand;
    struct http_request request;
    struct http_server *server;
    struct client *client;
    http_handler *handler; /* of the errand */
    bool admitting, suspended;
    int64_t discarded;
    double suspended_at;
    struct exchange *next_waiting;
};

static void run_handler(struct errand *errand)
{
    struct exchange *self = (struct exchange *)errand;
    struct http_request *request = &self->request;
    request->wait.then = request->move.then = NULL;
    self->handler(request);
    if (request->move.then)
        spool_set_aside(&request->body);
    if (request->reply.on_disk > 0)
        spool_set_aside(&request->reply);
}

static void send_off(struct exchange *self, enum lane_name lane, http_handler *handler)
{
    self->errand.run = run_handler;
    self->handler = handler;
    self->request.lane = lane;
    self->client->awaits_heavy_work = is_heavy(lane);
    self->errand.is_abandoned = is_heavy(lane) ? self->request.is_abandoned : NULL;
    lanes_send(&self->server->lanes, lane, &self->errand);
}

static enum MHD_Result suspend_for(struct exchange *self, enum lane_name lane,
                                   http_handler *handler)
{
    MHD_suspend_connection(self->request.connection);
    self->suspended = true;
    self->suspended_at = monotonic_seconds();
    self->server->suspended++;
    self->client->deadline = INFINITY;
    send_off(self, lane, handler);
    return MHD_YES;
}

void exchanges_advance(struct http_server *server)
{
    double now = monotonic_seconds();
    for (struct errand *errand = lanes_collect(&server->lanes), *next; errand; errand = next) {
        struct exchange *self = (struct exchange *)errand;
        next = errand->next;
        self->client->awaits_heavy_work = false;
        if (self->request.move.then) {
            send_off(self, self->request.move.lane, self->request.move.then);
        } else if (self->request.wait.then) {
            self->next_waiting = server->waiting;
            server->waiting = self;
        } else {
            self->client->deadline = now + server->settings.idle_timeout;
            self->suspended = false;
            if (self->request.status != 0 && !self->request.wait.has_begun)
                histogram_add(&server->request_time, now - self->suspended_at);
            server->suspended--;
            MHD_resume_connection(self->request.connection);
        }
    }
    for (struct exchange **link = &server->waiting; *link;) {
        struct exchange *self = *link;
        if (server->draining || self->client->has_hung_up)
            self->request.wait.deadline = 0;
        if (now < self->request.wait.deadline &&
            http_version(server, self->request.wait.topic) == self->request.wait.version) {
            link = &self->next_waiting;
            continue;
        }
        *link = self->next_waiting;
        send_off(self, LANE_QUICK, self->request.wait.then);
    }
}

static ssize_t read_reply(void *spool, uint64_t position, char *buffer, size_t size)
{
    struct saddle_error error;
    ((struct spool *)spool)->read_position = (int64_t)position;
    ptrdiff_t count = spool_source(spool).read(spool, buffer, size, &error);
    return count > 0 ? count : MHD_CONTENT_READER_END_WITH_ERROR;
}

/* The reply's spool lasts until the exchange ends. Its file was just written, so reads hit the page
 * cache. */
static enum MHD_Result send_reply(struct exchange *self)
{
    struct http_request *request = &self->request;
    struct spool *reply = &request->reply;
    struct MHD_Response *response =
        reply->on_disk > 0 ? MHD_create_response_from_callback((uint64_t)spool_size(reply),
                                                               REPLY_BLOCK, read_reply, reply, NULL)
                           : MHD_create_response_from_buffer(reply->held_size, reply->held,
                                                             MHD_RESPMEM_PERSISTENT);
    if (!response)
        return MHD_NO;
    for (const struct http_pair *header = request->reply_headers; header; header = header->next)
        MHD_add_response_header(response, header->name, header->value);
    MHD_add_response_header(response, "X-Content-Type-Options", "nosniff");
    MHD_add_response_header(response, "Cache-Control", "no-store");
    enum MHD_Result result =
        MHD_queue_response(request->connection, (unsigned)request->status, response);
    MHD_destroy_response(response);
    char status[16];
    snprintf(status, sizeof status, "%d", request->status);
    LOG(DEBUG, "request", "method", request->method, "path", request->path, "status", status);
    self->server->replies[request->status / 100]++;
    self->client->deadline = INFINITY;
    return result;
}

static bool body_is_allowed(const struct http_server *server, double size,
                            struct saddle_error *error)
{
    return size <= (double)server->settings.max_body ||
           FAIL(error, SADDLE_TOO_LARGE, "the body is larger than the limit of %lld bytes",
                (long long)server->settings.max_body);
}

/* The last tenth of the connections is kept from a token that has more than half of them. */
static bool leaves_connections(const struct http_server *server, uint64_t sender,
                               struct saddle_error *error)
{
    int64_t most = server->settings.max_connections, own = 0;
    if (sender == NO_SENDER || server->connections <= most - most / 10)
        return true;
    for (const struct client *client = server->clients; client; client = client->next)
        own += client->sender == sender;
    return own <= most / 2 ||
           FAIL(error, UNAVAILABLE,
                "the daemon is near its limit of %lld connections, and this token has most of them",
                (long long)most);
}

static enum MHD_Result begin(struct exchange *self)
{
    struct http_server *server = self->server;
    struct http_request *request = &self->request;
    struct saddle_error error;
    const char *length = http_header(request, MHD_HTTP_HEADER_CONTENT_LENGTH);
    double size = length ? strtod(length, NULL) : 0;
    bool large = size > SMALL_BODY || http_header(request, MHD_HTTP_HEADER_TRANSFER_ENCODING);
    bool ok = (!server->draining || FAIL(&error, UNAVAILABLE, "the daemon is shutting down")) &&
              (server->connections <= server->settings.max_connections ||
               FAIL(&error, UNAVAILABLE, "the daemon has reached its limit of %lld connections",
                    (long long)server->settings.max_connections)) &&
              leaves_connections(server, request->sender, &error) &&
              body_is_allowed(server, size, &error) && http_read_query(request, &error);
    self->client->deadline = monotonic_seconds() + server->settings.idle_timeout;
    if (!ok) {
        http_add_header(request, MHD_HTTP_HEADER_CONNECTION, "close");
        server->application.refuse(request, &error);
        self->client->was_refused_early = large;
        return large ? send_reply(self) : MHD_YES;
    }
    self->admitting = large;
    return large ? suspend_for(self, LANE_QUICK, server->application.admit) : MHD_YES;
}

static void flush_body(struct http_request *request)
{
    struct exchange *self =
        (struct exchange *)((char *)request - offsetof(struct exchange, request));
    struct saddle_error error;
    if (!spool_flush(&request->body, &error))
        self->server->application.refuse(request, &error);
}

/* libmicrohttpd cannot reply in the middle of a body, so after a refusal the rest is thrown away.
 */
static enum MHD_Result receive(struct exchange *self, const char *bytes, size_t size)
{
    struct http_request *request = &self->request;
    struct saddle_error error;
    self->client->deadline = fmin(self->client->deadline + (double)size / LEAST_BYTES_PER_SECOND,
                                  monotonic_seconds() + self->server->settings.idle_timeout);
    if (request->status == 0 &&
        !(body_is_allowed(self->server, (double)spool_size(&request->body) + (double)size,
                          &error) &&
          spool_hold(&request->body, bytes, size, &error)))
        self->server->application.refuse(request, &error);
    if (request->status == 0)
        return spool_should_flush(&request->body) ? suspend_for(self, LANE_CHANGE, flush_body)
                                                  : MHD_YES;
    spool_free(&request->body);
    self->discarded += (int64_t)size;
    return self->discarded - MOST_DISCARDED < self->server->settings.max_body ? MHD_YES : MHD_NO;
}

enum MHD_Result exchange_step(void *context, struct MHD_Connection *connection, const char *path,
                              const char *method, const char *version, const char *bytes,
                              size_t *size, void **state)
{
    (void)version;
    struct http_server *server = context;
    struct exchange *self = *state;
    if (!self) {
        struct client *client =
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
        *state = self = client ? malloc(sizeof *self) : NULL;
        if (!self)
            return MHD_NO;
        const char *directory = server->settings.spool_directory;
        *self = (struct exchange){.server = server,
                                  .client = client,
                                  .request = {server->application.context, connection, method, path,
                                              .body = spool_in(directory),
                                              .is_abandoned = &client->has_gone,
                                              .reply = spool_in(directory)}};
        client->sender = self->errand.sender = self->request.sender =
            server->application.sender_of(&self->request);
        server->open_requests++;
        return begin(self);
    }
    /* libmicrohttpd offers the next chunk of a chunked body even after a suspend. Left, it comes
     * again. */
    if (self->suspended)
        return MHD_YES;
    bool admitting = self->admitting;
    size_t received = *size;
    self->admitting = false;
    *size = 0;
    if (received > 0)
        return receive(self, bytes, received);
    self->client->was_refused_early = admitting && self->request.status != 0;
    if (self->request.status != 0)
        return send_reply(self);
    return admitting ? MHD_YES
                     : suspend_for(self, server->application.lane_for(&self->request),
                                   server->application.handle);
}

void exchange_ended(void *context, struct MHD_Connection *connection, void **state,
                    enum MHD_RequestTerminationCode code)
{
    (void)connection, (void)code;
    struct http_server *server = context;
    struct exchange *self = *state;
    if (!self)
        return;
    self->client->deadline = monotonic_seconds() + server->settings.idle_timeout;
    server->open_requests--;
    spool_free(&self->request.body);
    spool_free(&self->request.reply);
    arena_free(&self->request.arena);
    free(self);
    *state = NULL;
}
