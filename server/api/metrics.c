/* GET /metrics, in Prometheus's text format. No label's value needs escaping. */
#include "proto/output.h"
#include "server/api/call.h"
#include "server/store/quota_rows.h"

#include <math.h>
#include <stdarg.h>

struct exposition {
    struct output out;
    const char *name; /* of the metric being written */
};

static void describe(struct exposition *self, const char *name, const char *type, const char *help)
{
    char text[512];
    snprintf(text, sizeof text, "# HELP %s %s\n# TYPE %s %s\n", name, help, name, type);
    output_text(&self->out, text);
    self->name = name;
}

/* The format is for what follows the name: a suffix, labels, or nothing. */
__attribute__((format(printf, 3, 4))) static void sample(struct exposition *self, double value,
                                                         const char *format, ...)
{
    char text[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    output_text(&self->out, self->name);
    output_text(&self->out, text);
    snprintf(text, sizeof text, " %.15g\n", value);
    output_text(&self->out, text);
}

static void gauge(struct exposition *self, const char *name, const char *help, int64_t value)
{
    describe(self, name, "gauge", help);
    sample(self, (double)value, "%s", "");
}

static void write_histogram(struct exposition *self, const char *name, const char *help,
                            const struct histogram *histogram)
{
    double count = 0;
    describe(self, name, "histogram", help);
    for (int k = 0; k < HISTOGRAM_BUCKETS; k++) {
        count += (double)histogram->counts[k];
        if (isinf(HISTOGRAM_BOUNDS[k]))
            sample(self, count, "_bucket{le=\"+Inf\"}");
        else
            sample(self, count, "_bucket{le=\"%g\"}", HISTOGRAM_BOUNDS[k]);
    }
    sample(self, 1e-6 * (double)histogram->microseconds, "_sum");
    sample(self, count, "_count");
}

static void write_solves(struct exposition *self, const struct statistics *statistics)
{
    describe(self, "saddle_solves_total", "counter",
             "Solves that have finished, by status and final phase.");
    for (int status = SADDLE_OPTIMAL; status <= SADDLE_NODE_LIMIT; status++)
        for (int phase = 0; phase <= SADDLE_PHASE_BRANCH_AND_CUT; phase++)
            sample(self, (double)statistics->solves[status][phase], "{status=\"%s\",phase=\"%s\"}",
                   saddle_status_name(status), saddle_phase_name(phase));
    write_histogram(self, "saddle_solve_seconds", "The solving time of jobs that have finished.",
                    &statistics->solve_time);
    write_histogram(self, "saddle_queue_wait_seconds",
                    "Time in the queue before each turn on a worker.", &statistics->queue_wait);
}

static void write_owners(struct exposition *self, struct call *call, struct database *db)
{
    static const char *const metrics[][3] = {
        {"saddle_owner_queued_jobs", "gauge", "Jobs that are queued or running, by owner."},
        {"saddle_owner_stored_bytes", "gauge", "Size of models and checkpoints, by owner."},
        {"saddle_owner_stored_bytes_quota", "gauge",
         "The limit on that, for members who have one."},
        {"saddle_owner_threads", "gauge", "Threads given to each member's running jobs."},
        {"saddle_owner_core_seconds_total", "counter",
         "Those threads, times the seconds that they were given for."}};
    enum {
        METRICS = sizeof metrics / sizeof *metrics
    };
    size_t count;
    const char **owners = owners_select(db, &count, call->arena);
    double(*values)[METRICS] = arena_array(call->arena, count, sizeof *values);
    for (size_t k = 0; values && k < count; k++) {
        struct load load = scheduler_load(&call->api->jobs->scheduler, owners[k]);
        int64_t quota = quotas_of(db, owners[k]).stored_bytes;
        const double own[METRICS] = {
            (double)queued_jobs_of(db, owners[k]), (double)stored_bytes_of(db, owners[k]),
            quota == NO_QUOTA ? NAN : (double)quota, load.threads, load.core_seconds};
        memcpy(values[k], own, sizeof own);
    }
    for (int metric = 0; values && count > 0 && metric < METRICS; metric++) {
        describe(self, metrics[metric][0], metrics[metric][1], metrics[metric][2]);
        for (size_t k = 0; k < count; k++)
            if (!isnan(values[k][metric]))
                sample(self, values[k][metric], "{owner=\"%s\"}", owners[k]);
    }
}

static void write_daemon(struct exposition *self, const struct api *api)
{
    struct saddle_error cause;
    struct load load = scheduler_load(&api->jobs->scheduler, NULL);
    size_t resident = 0;
    uv_resident_set_memory(&resident);
    describe(self, "saddle_http_requests_total", "counter",
             "Requests answered, by class of status.");
    for (int digit = 2; digit <= 5; digit++)
        sample(self, (double)api->http->replies[digit], "{status=\"%dxx\"}", digit);
    write_histogram(self, "saddle_http_request_seconds",
                    "Time to prepare a reply, except for requests that have waited for a job.",
                    &api->http->request_time);
    describe(self, "saddle_build_info", "gauge", "The daemon's version.");
    sample(self, 1, "{version=\"%s\"}", SADDLE_VERSION);
    gauge(self, "saddle_http_connections", "Open connections.", api->http->connections);
    gauge(self, "saddle_heavy_requests",
          "Requests that load a large model or compute on it, or wait to.",
          lanes_count_heavy(&api->http->lanes));
    gauge(self, "saddle_workers", "Jobs that can run at once.", api->config->workers);
    gauge(self, "saddle_workers_busy", "Workers that are running a job.", load.running);
    gauge(self, "saddle_solver_threads", "Threads given to running jobs.", load.threads);
    gauge(self, "saddle_storage_healthy", "1 unless writes are failing.",
          store_is_healthy(api->store, &cause));
    gauge(self, "process_resident_memory_bytes", "Resident memory size in bytes.",
          (int64_t)resident);
}

static bool get_metrics(struct call *call)
{
    int64_t counts[JOB_STATE_COUNT];
    struct database *db = open_view(call);
    if (!db)
        return false;
    struct exposition self = {
        .out = {.sink = reply_as(call, "text/plain; version=0.0.4; charset=utf-8", NULL),
                .error = &call->error}};
    jobs_count(db, counts);
    describe(&self, "saddle_jobs", "gauge", "Stored jobs, by state.");
    for (int state = 0; state < JOB_STATE_COUNT; state++)
        sample(&self, (double)counts[state], "{state=\"%s\"}", job_state_name(state));
    write_daemon(&self, call->api);
    if (!call->caller.is_member) {
        gauge(&self, "saddle_storage_bytes", "Size of the data in the database.", store_size(db));
        write_solves(&self, &call->api->jobs->statistics);
        write_owners(&self, call, db);
    }
    return store_end(db) && arena_check(call->arena, &call->error) && output_flush(&self.out);
}

const struct route metrics_route = {
    "GET",        "/metrics",
    "getMetrics", "Get metrics for Prometheus",
    get_metrics,  .media_type = "text/plain",
};
