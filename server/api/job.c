/* A job, and the list of jobs. */
#include "server/api/call.h"
#include "server/jobs/derivation.h"
#include "server/jobs/job_options.h"
#include "server/support/lines.h"

#include <math.h>

static Saddle__TracePoint *progress_of(struct arena *arena, struct database *db,
                                       const struct job *job)
{
    struct saddle_progress latest;
    Saddle__TracePoint *point =
        trace_latest(db, job->number, &latest) ? NEW_MESSAGE(arena, trace_point) : NULL;
    if (!point)
        return NULL;
    progress_to_message(point, &latest);
    point->stalled = (char *)job->stalled;
    if (!isnan(job->seconds_left))
        SET(point, seconds_left, job->seconds_left);
    return point;
}

/* Damage must not keep a job from being listed. */
static void add_derivation(struct arena *arena, struct database *db, const struct job *job,
                           Saddle__Job *message)
{
    static char *const stages[] = {NULL, "least_change", "best_objective", "done"};
    struct saddle_error damage;
    const Saddle__Derivation *derivation =
        job->derivation ? derivation_read(db, job, arena, &damage) : NULL;
    if (!derivation)
        return;
    message->edits = derivation->edits;
    message->repair = derivation->rules && !derivation->repair ? NEW_MESSAGE(arena, repair_report)
                                                               : derivation->repair;
    if (message->repair)
        message->repair->stage = stages[job->repair_stage & REPAIRED];
    if (job->sweep)
        SET(message, sweep_value, job->sweep_value);
}

static Saddle__Job *job_to_message(struct call *call, struct database *db, const struct job *job)
{
    struct arena *arena = call->arena;
    struct saddle_options *options = options_from_text(job->options, NULL, &call->error);
    Saddle__Job *message = options ? NEW_MESSAGE(arena, job) : NULL;
    if (message) {
        message->id = arena_text(arena, job->id);
        message->name = (char *)job->name;
        message->state = (char *)job_state_name(job->state);
        message->status = (char *)job->status;
        message->message = (char *)job->message;
        message->parent = (char *)job->parent;
        message->options = options_to_message(arena, options);
        SET(message, priority, (int32_t)job->priority);
        SET(message, rows, (int32_t)job->rows);
        SET(message, columns, (int32_t)job->columns);
        SET(message, nonzeros, job->nonzeros);
        SET(message, resumes, (int32_t)(job->runs - (job->runs > 0)));
        message->created_at = time_text(arena, job->created_at);
        message->started_at = time_text(arena, job->started_at);
        message->finished_at = time_text(arena, job->finished_at);
        message->progress = progress_of(arena, db, job);
        message->warnings = split_lines(arena, job->warnings, &message->n_warnings);
        message->labels = split_lines(arena, job->labels, &message->n_labels);
        message->owner = (char *)job->owner;
        message->shared_with = split_lines(arena, job->shared_with, &message->n_shared_with);
        if (job->state == QUEUED)
            message->wait_reason = (char *)scheduler_wait_reason(&call->api->jobs->scheduler, job);
        add_derivation(arena, db, job, message);
    }
    arena->failed |= !options;
    saddle_options_free(options);
    return message;
}

bool reply_with_job(struct call *call)
{
    struct database *db;
    struct job job;
    watch_job(call, TOPIC_STATE);
    bool found = open_job(call, &db, &job);
    bool waits = found && job.state <= RUNNING && wait_for_news(call, reply_with_job);
    const Saddle__Job *message = found && !waits ? job_to_message(call, db, &job) : NULL;
    return store_end(db) && found && (waits || reply_message(call, message));
}

static bool list_jobs(struct call *call)
{
    const struct http_request *request = call->request;
    struct job_filter filter = {
        http_parameter(request, "state"),          http_parameter(request, "name"),
        http_parameter(request, "search"),         http_parameter(request, "id"),
        .label = http_parameter(request, "label"), .owner = http_parameter(request, "owner")};
    if (!parameter_cursor(call, &filter.before))
        return false;
    int limit = (int)parameter_number(call, "limit", 50);
    Saddle__JobList list = SADDLE__JOB_LIST__INIT;
    struct job *jobs = arena_array(call->arena, (size_t)limit + 1, sizeof *jobs);
    list.jobs = arena_array(call->arena, (size_t)limit, sizeof(void *));
    struct database *db = arena_check(call->arena, &call->error) ? open_view(call) : NULL;
    int count = db ? jobs_select(db, &filter, jobs, limit + 1, call->arena) : 0;
    for (int k = 0; k < count && k < limit; k++)
        list.jobs[list.n_jobs++] = job_to_message(call, db, &jobs[k]);
    if (count > limit)
        list.next = arena_format(call->arena, "%lld", (long long)jobs[limit - 1].number);
    return store_end(db) && reply_message(call, &list);
}

static const struct parameter LIST_PARAMETERS[] = {
    {"state", CHOICE, "Only jobs in this state", .choices = JOB_STATES},
    {"name", TEXT, "Only jobs with this name", .most = MAX_NAME_BYTES},
    {"search", TEXT, "Only jobs with this in their name, in any case, or at the start of their id",
     .most = MAX_NAME_BYTES},
    {"id", TEXT, "Only jobs whose id starts with this", .most = SEGMENT_SIZE},
    LABEL_PARAMETER("Only jobs with this label"),
    {"owner", TEXT, "Only jobs of the token with this name", .most = TOKEN_NAME_SIZE},
    {"limit", INTEGER, "How many jobs; 50 by default", 1, 1000, NULL},
    CURSOR_PARAMETER,
    {0},
};

const struct route list_route = {
    "GET",
    "/v1/jobs",
    "listJobs",
    "List jobs, newest first",
    list_jobs,
    .parameters = LIST_PARAMETERS,
    .reply = &saddle__job_list__descriptor,
};

const struct route job_route = {
    "GET",
    "/v1/jobs/{id}",
    "getJob",
    "Get a job and its progress",
    reply_with_job,
    .parameters = (const struct parameter[]){WAIT_FOR_END, {0}},
    .reply = &saddle__job__descriptor,
};
