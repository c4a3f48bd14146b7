/* Puts the daemon together, runs its loop, and takes it apart. */
#include "server/api/api.h"
#include "server/commands.h"
#include "server/http/listener.h"
#include "server/store/token_rows.h"
#include "server/support/log.h"

#include <signal.h>
#include <systemd/sd-daemon.h>

static const int SIGNALS[] = {SIGTERM, SIGINT, SIGHUP};
enum {
    SIGNAL_COUNT = sizeof SIGNALS / sizeof *SIGNALS
};

struct daemon {
    uv_loop_t loop;
    uv_signal_t signals[SIGNAL_COUNT];
    uv_timer_t watchdog;
    uv_work_t stop_jobs;
    struct http_server http;
    struct jobs jobs;
    struct api api;
    bool stopping;
};

/* Stopping goes: jobs save, off the loop; replies go out; the handles close. */

static void close_handles(void *context)
{
    struct daemon *daemon = context;
    http_close(&daemon->http);
    uv_close((uv_handle_t *)&daemon->watchdog, NULL);
    for (int k = 0; k < SIGNAL_COUNT; k++)
        uv_close((uv_handle_t *)&daemon->signals[k], NULL);
}

static void stop_jobs(uv_work_t *work)
{
    jobs_stop(&((struct daemon *)work->data)->jobs);
}

static void drain(uv_work_t *work, int status)
{
    (void)status;
    struct daemon *daemon = work->data;
    http_drain(&daemon->http, close_handles, daemon);
}

static void on_signal(uv_signal_t *handle, int number)
{
    struct daemon *daemon = handle->data;
    if (daemon->stopping)
        return;
    daemon->stopping = true;
    daemon->http.draining = true;
    LOG(INFO, "stopping", "signal",
        number == SIGTERM  ? "SIGTERM"
        : number == SIGINT ? "SIGINT"
                           : "SIGHUP");
    sd_notify(0, "STOPPING=1");
    uv_queue_work(&daemon->loop, &daemon->stop_jobs, stop_jobs, drain);
}

static void on_watchdog(uv_timer_t *timer)
{
    (void)timer;
    sd_notify(0, "WATCHDOG=1");
}

static void create_handles(struct daemon *daemon)
{
    uv_loop_init(&daemon->loop);
    http_init(&daemon->http, &daemon->loop);
    uv_timer_init(&daemon->loop, &daemon->watchdog);
    daemon->stop_jobs.data = daemon;
    for (int k = 0; k < SIGNAL_COUNT; k++) {
        uv_signal_init(&daemon->loop, &daemon->signals[k]);
        daemon->signals[k].data = daemon;
        /* Under nohup, SIGHUP stays ignored. */
        if (SIGNALS[k] != SIGHUP || signal(SIGHUP, SIG_IGN) != SIG_IGN)
            uv_signal_start(&daemon->signals[k], on_signal, SIGNALS[k]);
    }
}

static bool check_exposure(struct api *api, const struct listener *listener,
                           struct saddle_error *error)
{
    api->always_needs_token = !listener->loopback && !api->config->allow_anonymous;
    struct database *db = store_begin(api->store, error);
    bool has_tokens = db && tokens_exist(db);
    return store_end(db) &&
           (has_tokens || !api->always_needs_token ||
            FAIL(error, BAD_REQUEST,
                 "refusing to listen on %s, beyond loopback, without a token: make one with "
                 "'saddled token create NAME', or pass --allow-anonymous",
                 listener->authority));
}

static bool start_http(struct daemon *daemon, struct config *config,
                       const struct listener *listener, struct saddle_error *error)
{
    struct http_settings *settings = &daemon->http.settings;
    *settings = (struct http_settings){
        listener->socket, config->data_dir, .max_body = config->max_body,
        .max_connections = config->max_connections, .idle_timeout = config->idle_timeout};
    if (config->tls_key) {
        settings->certificate = read_text_file(&config->arena, config->tls_certificate, error);
        settings->key =
            settings->certificate ? read_text_file(&config->arena, config->tls_key, error) : NULL;
    }
    daemon->http.application = api_application(&daemon->api);
    return (!config->tls_key || settings->key) && listener_listen(listener, error) &&
           http_start(&daemon->http, error);
}

static void announce(struct daemon *daemon, const struct config *config,
                     const struct listener *listener)
{
    char url[sizeof listener->authority + 8];
    uint64_t microseconds;
    snprintf(url, sizeof url, "%s://%s", config->tls_key ? "https" : "http", listener->authority);
    LOG(INFO, "starting", "data_dir", config->data_dir);
    log_listening(url);
    sd_notifyf(0, "READY=1\nSTATUS=listening on %s", url);
    if (sd_watchdog_enabled(0, &microseconds) > 0)
        uv_timer_start(&daemon->watchdog, on_watchdog, 0, microseconds / 3000 + 1);
}

bool serve(struct config *config, struct saddle_error *error)
{
    static struct daemon daemon;
    struct listener listener;
    struct store *store = store_open(config->data_dir, true, error);
    if (!store)
        return false;
    daemon.api = (struct api){config, store, &daemon.jobs, .http = &daemon.http};
    create_handles(&daemon);
    bool ok = listener_bind(&listener, config->listen, error) &&
              check_exposure(&daemon.api, &listener, error) &&
              start_http(&daemon, config, &listener, error) &&
              jobs_start(&daemon.jobs, config, store, api_observer(&daemon.api), error);
    if (ok)
        announce(&daemon, config, &listener);
    else
        close_handles(&daemon);
    uv_run(&daemon.loop, UV_RUN_DEFAULT);
    uv_loop_close(&daemon.loop);
    if (ok)
        jobs_free(&daemon.jobs);
    store_close(store);
    return ok;
}
