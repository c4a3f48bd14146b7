#include "server/http/exchange.h"
#include "server/support/clock.h"

#include <fcntl.h>
#include <math.h>
#include <stdlib.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <unistd.h>

/* Connections past the limit are still accepted, up to this many, to be told why they are refused.
 */
enum {
    EXTRA_CONNECTIONS = 64,
    CONNECTION_MEMORY = 128 << 10,
    TICK_MILLISECONDS = 50
};
/* How long replies may take to go out when the daemon stops. */
#define DRAIN_SECONDS 2.0

static void on_timeout(uv_timer_t *timer);

static void turn(struct http_server *server)
{
    if (!server->daemon)
        return;
    MHD_UNSIGNED_LONG_LONG milliseconds;
    MHD_run(server->daemon);
    if (MHD_get_timeout(server->daemon, &milliseconds) == MHD_YES)
        uv_timer_start(&server->timeout, on_timeout, milliseconds, 0);
    /* A timer that is due at once would keep the loop from its other work. */
    if (uv_is_active((uv_handle_t *)&server->timeout) &&
        uv_timer_get_due_in(&server->timeout) == 0) {
        uv_timer_stop(&server->timeout);
        uv_async_send(&server->news);
    }
    if (server->drained && server->suspended == 0 &&
        (server->open_requests == 0 || monotonic_seconds() > server->drain_deadline)) {
        void (*drained)(void *) = server->drained;
        server->drained = NULL;
        drained(server->drained_context);
    }
}

static void on_timeout(uv_timer_t *timer)
{
    turn(timer->data);
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
    (void)status, (void)events;
    turn(poll->data);
}

static void on_news(uv_async_t *news)
{
    struct http_server *server = news->data;
    if (server->daemon)
        exchanges_advance(server);
    turn(server);
}

/* A client that has closed its socket looks like one that has only finished sending, until
 * something is sent to it. So it gets a byte of urgent data, which is no part of the stream that it
 * reads. A closed socket answers with a reset. */
static void probe(struct http_server *server, struct client *client)
{
    client->was_probed = true;
    send(client->socket, "", 1, MSG_OOB | MSG_DONTWAIT | MSG_NOSIGNAL);
    epoll_ctl(server->hang_ups, EPOLL_CTL_MOD, client->socket,
              &(struct epoll_event){EPOLLHUP | EPOLLONESHOT, .data.ptr = client});
}

/* libmicrohttpd does not watch a suspended connection, and misses a hang-up that arrives together
 * with the last bytes. A client that has only finished sending is owed its reply, so one is dropped
 * only if, a tick later, everything is read and more is still expected of it. */
static void notice_hang_ups(struct http_server *server)
{
    struct epoll_event events[64];
    for (struct client *client = server->clients; client; client = client->next) {
        int unread = 0;
        if (client->has_hung_up && isfinite(client->deadline) &&
            (ioctl(client->socket, FIONREAD, &unread) != 0 || unread == 0))
            client->deadline = 0;
        if (client->has_hung_up && client->awaits_heavy_work && !client->was_probed)
            probe(server, client);
    }
    for (int count; (count = epoll_wait(server->hang_ups, events, 64, 0)) > 0;) {
        for (int k = 0; k < count; k++) {
            struct client *client = events[k].data.ptr;
            client->has_hung_up = true;
            client->has_gone = (events[k].events & (EPOLLHUP | EPOLLERR)) != 0;
        }
        lanes_wake(&server->lanes);
    }
}

/* libmicrohttpd's own timeout starts again with every byte, so it never drops a client that crawls.
 */
static void on_tick(uv_timer_t *timer)
{
    struct http_server *server = timer->data;
    double now = monotonic_seconds();
    notice_hang_ups(server);
    linger_expire(&server->lingering, now);
    for (struct client *client = server->clients; client; client = client->next)
        if (now > client->deadline)
            shutdown(client->socket, SHUT_RDWR);
    on_news(&server->news);
}

static void on_connection(void *context, struct MHD_Connection *connection, void **state,
                          enum MHD_ConnectionNotificationCode code)
{
    struct http_server *server = context;
    struct client *client = *state;
    if (code == MHD_CONNECTION_NOTIFY_STARTED) {
        *state = client = malloc(sizeof *client);
        if (!client)
            return;
        *client = (struct client){
            MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd,
            monotonic_seconds() + server->settings.idle_timeout, .next = server->clients};
        if (client->next)
            client->next->previous = client;
        server->clients = client;
        server->connections++;
        epoll_ctl(server->hang_ups, EPOLL_CTL_ADD, client->socket,
                  &(struct epoll_event){EPOLLRDHUP | EPOLLONESHOT, .data.ptr = client});
    } else if (client) {
        /* libmicrohttpd closes the socket after this call. */
        epoll_ctl(server->hang_ups, EPOLL_CTL_DEL, client->socket, NULL);
        int copy = client->was_refused_early && !server->draining
                       ? fcntl(client->socket, F_DUPFD_CLOEXEC, 0)
                       : -1;
        if (copy >= 0)
            linger(&server->lingering, server->news.loop, copy,
                   monotonic_seconds() + server->settings.idle_timeout);
        *(client->previous ? &client->previous->next : &server->clients) = client->next;
        if (client->next)
            client->next->previous = client->previous;
        server->connections--;
        free(client);
    }
}

void http_init(struct http_server *server, uv_loop_t *loop)
{
    uv_async_init(loop, &server->news, on_news);
    uv_timer_init(loop, &server->timeout);
    uv_timer_init(loop, &server->tick);
    server->news.data = server->timeout.data = server->tick.data = server->poll.data = server;
}

bool http_start(struct http_server *server, struct saddle_error *error)
{
    const struct http_settings *settings = &server->settings;
    if ((server->hang_ups = epoll_create1(EPOLL_CLOEXEC)) < 0 ||
        !lanes_start(&server->lanes, &server->news))
        return no_memory(error);
    struct MHD_OptionItem options[] = {
        {MHD_OPTION_LISTEN_SOCKET, settings->socket, NULL},
        {MHD_OPTION_CONNECTION_LIMIT, (intptr_t)settings->max_connections + EXTRA_CONNECTIONS,
         NULL},
        {MHD_OPTION_CONNECTION_TIMEOUT, (intptr_t)fmin(ceil(settings->idle_timeout), 1e6), NULL},
        {MHD_OPTION_CONNECTION_MEMORY_LIMIT, CONNECTION_MEMORY, NULL},
        {MHD_OPTION_NOTIFY_COMPLETED, (intptr_t)exchange_ended, server},
        {MHD_OPTION_NOTIFY_CONNECTION, (intptr_t)on_connection, server},
        {settings->key ? MHD_OPTION_HTTPS_MEM_KEY : MHD_OPTION_END, 0, (void *)settings->key},
        {MHD_OPTION_HTTPS_MEM_CERT, 0, (void *)settings->certificate},
        {MHD_OPTION_HTTPS_PRIORITIES, 0, "NORMAL:-VERS-TLS1.0:-VERS-TLS1.1"},
        {MHD_OPTION_END, 0, NULL},
    };
    unsigned flags = MHD_USE_EPOLL | MHD_ALLOW_SUSPEND_RESUME | (settings->key ? MHD_USE_TLS : 0);
    server->daemon = MHD_start_daemon(flags, 0, NULL, NULL, exchange_step, server, MHD_OPTION_ARRAY,
                                      options, MHD_OPTION_END);
    if (!server->daemon)
        return FAIL(error, UNAVAILABLE, "cannot start the HTTP server%s",
                    settings->key ? "; are the TLS certificate and key a PEM pair?" : "");
    uv_poll_init(server->news.loop, &server->poll,
                 MHD_get_daemon_info(server->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
    uv_poll_start(&server->poll, UV_READABLE, on_ready);
    uv_timer_start(&server->tick, on_tick, TICK_MILLISECONDS, TICK_MILLISECONDS);
    return true;
}

void http_drain(struct http_server *server, void (*drained)(void *context), void *context)
{
    server->draining = true;
    server->drain_deadline = monotonic_seconds() + DRAIN_SECONDS;
    server->drained = drained;
    server->drained_context = context;
    uv_async_send(&server->news);
}

void http_close(struct http_server *server)
{
    if (server->daemon) {
        uv_close((uv_handle_t *)&server->poll, NULL);
        MHD_stop_daemon(server->daemon);
        server->daemon = NULL;
        close(server->hang_ups);
    }
    linger_expire(&server->lingering, INFINITY);
    if (server->lanes.done)
        lanes_stop(&server->lanes);
    uv_close((uv_handle_t *)&server->news, NULL);
    uv_close((uv_handle_t *)&server->timeout, NULL);
    uv_close((uv_handle_t *)&server->tick, NULL);
}
