/* /healthz and /metrics */
#include "proto/output.h"
#include "server/api/call.h"

static bool get_health(struct call *call)
{
    struct saddle_error cause;
    struct load load = scheduler_load(&call->api->jobs->scheduler);
    bool healthy = store_is_healthy(call->api->store, &cause);
    Saddle__Health health = SADDLE__HEALTH__INIT;
    health.status = healthy ? "ok" : "degraded";
    health.message = healthy ? NULL : cause.message;
    health.version = SADDLE_VERSION;
    SET(&health, workers, (int32_t)call->api->config->workers);
    SET(&health, cores, (int32_t)call->api->config->cores);
    SET(&health, running, load.running);
    SET(&health, queued, load.queued);
    SET(&health, threads, load.threads);
    bool ok = reply_message(call, &health);
    call->request->status = healthy ? 200 : 503;
    return ok;
}

static void describe(struct output *out, const char *name, const char *type, const char *help)
{
    char text[512];
    snprintf(text, sizeof text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
    output_text(out, text);
}

static void sample(struct output *out, const char *name, const char *label, const char *label_value,
                   int64_t value)
{
    char text[256];
    if (label)
        snprintf(text, sizeof text, "%s{%s=\"%s\"} %lld\n", name, label, label_value,
                 (long long)value);
    else
        snprintf(text, sizeof text, "%s %lld\n", name, (long long)value);
    output_text(out, text);
}

static void gauge(struct output *out, const char *name, const char *help, int64_t value)
{
    describe(out, name, "gauge", help);
    sample(out, name, NULL, NULL, value);
}

static bool get_metrics(struct call *call)
{
    static const char *const classes[] = {"2xx", "3xx", "4xx", "5xx"};
    const struct api *api = call->api;
    int64_t counts[JOB_STATE_COUNT], bytes = 0;
    struct database *db = store_begin(api->store, &call->error);
    if (db) {
        jobs_count(db, counts);
        bytes = store_size(db);
    }
    if (!db || !store_end(db))
        return false;
    struct output out = {.sink = reply_as(call, "text/plain; version=0.0.4; charset=utf-8", NULL),
                         .error = &call->error};
    struct saddle_error cause;
    struct load load = scheduler_load(&api->jobs->scheduler);
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    describe(&out, "saddle_jobs", "gauge", "Stored jobs, by state.");
    for (int state = 0; state < JOB_STATE_COUNT; state++)
        sample(&out, "saddle_jobs", "state", job_state_name(state), counts[state]);
    describe(&out, "saddle_http_requests_total", "counter",
             "Requests answered, by class of status.");
    for (int k = 0; k < 4; k++)
        sample(&out, "saddle_http_requests_total", "status", classes[k], api->http->replies[k + 2]);
    describe(&out, "saddle_build_info", "gauge", "The daemon's version.");
    sample(&out, "saddle_build_info", "version", SADDLE_VERSION, 1);
    gauge(&out, "saddle_http_connections", "Open connections.", api->http->connections);
    gauge(&out, "saddle_workers", "Jobs that can run at once.", api->config->workers);
    gauge(&out, "saddle_workers_busy", "Workers that are running a job.", load.running);
    gauge(&out, "saddle_solver_threads", "Threads given to running jobs.", load.threads);
    gauge(&out, "saddle_storage_bytes", "Size of the data in the database.", bytes);
    gauge(&out, "saddle_storage_healthy", "1 unless writes are failing.",
          store_is_healthy(api->store, &cause));
    gauge(&out, "process_resident_memory_bytes", "Resident memory size in bytes.",
          (int64_t)resident);
    return output_flush(&out);
}

const struct route health_route = {
    "GET",
    "/healthz",
    "getHealth",
    "Get the daemon's health and load; the status is 503 while it cannot write",
    get_health,
    .reply = &saddle__health__descriptor,
    .is_public = true,
};

const struct route metrics_route = {
    "GET",        "/metrics",
    "getMetrics", "Get metrics for Prometheus",
    get_metrics,  .media_type = "text/plain",
};
