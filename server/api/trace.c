/* GET /v1/jobs/{id}/trace */
#include "proto/tables.h"
#include "server/api/call.h"
#include "server/api/thinning.h"

enum {
    POINTS_PER_PAGE = 100000,
    BYTES_PER_POINT =
        sizeof(struct saddle_progress) + sizeof(Saddle__TracePoint) + 2 * sizeof(void *)
};

static bool reply_with_points(struct call *call, struct saddle_progress *points, size_t count,
                              int64_t after)
{
    size_t most = (size_t)parameter_number(call, "max_points", (double)count);
    bool *scratch = arena_array(call->arena, count, sizeof *scratch);
    count = scratch ? thin_trace(points, count, most, scratch) : 0;
    Saddle__Trace trace = SADDLE__TRACE__INIT;
    Saddle__TracePoint *messages = arena_array(call->arena, count, sizeof *messages);
    trace.points = arena_array(call->arena, count, sizeof(void *));
    if (!arena_check(call->arena, &call->error))
        return false;
    for (; trace.n_points < count; trace.n_points++) {
        trace.points[trace.n_points] = &messages[trace.n_points];
        progress_to_message(&messages[trace.n_points], &points[trace.n_points]);
    }
    SET(&trace, next, count > 0 ? points[count - 1].sequence : after);
    if (parameter_choice(call, "format", 0))
        return write_trace_csv(&trace, reply_as(call, CSV_TYPE, "trace.csv"), &call->error);
    return reply_message(call, &trace);
}

static bool ask_for_points(struct call *call, struct database *db, const struct job *job,
                           int64_t after, int64_t most)
{
    struct saddle_progress last;
    int64_t count = trace_latest(db, job->number, &last) ? last.sequence - after : 0;
    return count <= 0 ||
           saddle_permit_ask(call->permit, BYTES_PER_POINT * (count < most ? count : most),
                             &call->error);
}

static bool get_trace(struct call *call)
{
    int64_t after = (int64_t)parameter_number(call, "after", 0);
    bool whole = http_parameter(call->request, "max_points") || parameter_choice(call, "format", 0);
    struct database *db;
    struct job job;
    size_t count = 0;
    watch_job(call, TOPIC_TRACE);
    int64_t most = whole ? INT64_MAX : POINTS_PER_PAGE;
    bool found = open_job(call, &db, &job) && ask_for_points(call, db, &job, after, most);
    struct saddle_progress *points =
        found ? trace_select(db, job.number, after, most, &count, call->arena) : NULL;
    return store_end(db) && found &&
           ((count == 0 && job.state <= RUNNING && wait_for_news(call, get_trace)) ||
            reply_with_points(call, points, count, after));
}

static const struct parameter PARAMETERS[] = {
    {"after", INTEGER, "Only points with a higher seq", 0, LARGEST_INTEGER, NULL},
    {"max_points", INTEGER,
     "Thin the points to this many, keeping the curves' shapes, the phases and the restarts", 1,
     LARGEST_INTEGER, NULL},
    {"format", CHOICE, "csv downloads the trace", .choices = "json|csv"},
    WAIT_PARAMETER("there is a new point or the job stops"),
    {0},
};

const struct route trace_route = {
    "GET",
    "/v1/jobs/{id}/trace",
    "getTrace",
    "Get the trace of a job's convergence",
    get_trace,
    PARAMETERS,
    .reply = &saddle__trace__descriptor,
    .media_type = "text/csv",
};
