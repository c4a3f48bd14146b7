/* GET /v1/jobs/{id}, and a job as a message. */
#include "server/api/call.h"
#include "server/jobs/derivation.h"
#include "server/jobs/job_options.h"
#include "server/support/clock.h"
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
    message->description = derivation->description;
    message->repair = derivation->rules && !derivation->repair ? NEW_MESSAGE(arena, repair_report)
                                                               : derivation->repair;
    if (message->repair)
        message->repair->stage = stages[job->repair_stage & SADDLE_REPAIRED];
    if (job->sweep)
        SET(message, sweep_value, job->sweep_value);
}

static void add_activity(struct call *call, const struct job *job, Saddle__Job *message)
{
    struct scheduler *scheduler = &call->api->jobs->scheduler;
    struct notice notice;
    if (job->state == QUEUED)
        message->wait_reason = (char *)scheduler_wait_reason(scheduler, job);
    if (!scheduler_read_notice(scheduler, job->number, &notice))
        return;
    message->activity = arena_text(call->arena, notice.activity.name);
    SET(message, activity_seconds, monotonic_seconds() - notice.since);
    message->phases = phases_to_messages(call->arena, notice.activity.phases,
                                         notice.activity.phase_count, &message->n_phases);
}

Saddle__Job *job_to_message(struct call *call, struct database *db, const struct job *job)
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
        SET(message, integers, (int32_t)job->integers);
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
        if (job->state <= RUNNING)
            add_activity(call, job, message);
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

const struct route job_route = {
    "GET",
    "/v1/jobs/{id}",
    "getJob",
    "Get a job and its progress",
    reply_with_job,
    .parameters = (const struct parameter[]){WAIT_FOR_END, {0}},
    .reply = &saddle__job__descriptor,
};
