/* The one rule for requests that load a model or compute on it.
 *
 * A call is run in steps, and a step begins on a lane for polls or for changes. As it goes, it asks
 * its permit for memory, and for leave to go on. Once it needs more than a little memory or time,
 * the permit refuses. The step then fails like any other, and is run again from its start on a
 * heavy lane, of which each caller has a small share.
 *
 * There it borrows its memory from the scheduler, and ends as soon as its client or its job has
 * gone. If it cannot get more when it asks, it repays all, and waits for the whole before it begins
 * again. So no two requests ever wait for each other while they hold memory. A step that may take
 * hours keeps notes, and then takes turns with whoever misses its memory. */
#include "server/api/call.h"
#include "server/support/clock.h"
#include "server/support/machine.h"

#include <math.h>

#define LITTLE_SECONDS 0.02
/* A turn lasts so many seconds after its set-up, or that many times its set-up if that is longer.
 */
#define SHORTEST_TURN 1.0
#define TURN_PER_SETUP 2.0
enum {
    LITTLE_MEMORY = 4 << 20,
    WAIT_MILLISECONDS = 20
};

/* The store is asked only when there has been news of the job. */
static bool job_is_left(struct call *call, struct saddle_error *error)
{
    unsigned version = http_version(call->api->http, topic_of(call->id, TOPIC_STATE));
    if (!call->work.is_on_job || version == call->work.job_version)
        return true;
    call->work.job_version = version;
    struct job job;
    struct database *db;
    bool found = open_job(call, &db, &job);
    if (store_end(db) && found)
        return true;
    *error = call->error;
    return false;
}

static bool is_wanted(struct call *call, struct saddle_error *error)
{
    if (call->api->http->draining)
        return FAIL(error, UNAVAILABLE, "the daemon is shutting down");
    return *call->request->is_abandoned ? FAIL(error, BAD_REQUEST, "the client has gone")
                                        : job_is_left(call, error);
}

/* A request that needs more than can be lent gets all of that. */
static bool borrow(struct call *call, int64_t bytes)
{
    int64_t most = lendable_of(call->api->config->max_memory);
    bytes = bytes < most ? bytes : most;
    return bytes <= LITTLE_MEMORY || bytes <= call->work.loan.bytes ||
           scheduler_lend(&call->api->jobs->scheduler, &call->work.loan, bytes,
                          monotonic_seconds() < call->work.patient_until);
}

static bool postpone(struct work *work, int64_t awaited, struct saddle_error *error)
{
    work->awaited = work->is_postponed ? work->awaited : awaited;
    work->is_postponed = true;
    return FAIL(error, UNAVAILABLE, "the request must wait");
}

static bool must_make_way(struct call *call)
{
    struct work *work = &call->work;
    if (spool_size(&work->notes) <= work->older_notes)
        return false;
    if (isinf(work->turn_ends_at)) {
        double now = thread_seconds();
        work->turn_ends_at = now + fmax(SHORTEST_TURN, TURN_PER_SETUP * (now - work->began_at));
    }
    return scheduler_misses(&call->api->jobs->scheduler, &work->loan) &&
           thread_seconds() >= work->turn_ends_at;
}

static bool ask(void *context, int64_t bytes, struct saddle_error *error)
{
    struct call *call = context;
    struct work *work = &call->work;
    int64_t asked = work->asked += bytes;
    if (!is_heavy(call->request->lane))
        return (asked <= LITTLE_MEMORY && thread_seconds() - work->began_at <= LITTLE_SECONDS) ||
               postpone(work, asked, error);
    if (!is_wanted(call, error))
        return false;
    /* Each new start waits for twice as much as the last, so there are few. */
    if (!borrow(call, asked))
        return postpone(work, asked > 2 * work->awaited ? asked : 2 * work->awaited, error);
    if (!must_make_way(call))
        return true;
    /* The others are owed a turn as long as this one. */
    work->patient_until = monotonic_seconds() + thread_seconds() - work->began_at;
    return postpone(work, asked, error);
}

static bool await_memory(struct call *call)
{
    while (is_wanted(call, &call->error)) {
        if (borrow(call, call->work.awaited))
            return true;
        uv_sleep(WAIT_MILLISECONDS);
    }
    return false;
}

static void tidy_up(struct call *call)
{
    saddle_options_free(call->options);
    call->options = NULL;
    arena_free(call->arena);
    give_back_memory(call->work.loan.bytes, call->api->config->max_memory);
    if (is_heavy(call->request->lane))
        scheduler_repay(&call->api->jobs->scheduler, &call->work.loan);
}

static void run_again(struct http_request *request)
{
    struct call *call = request->state;
    run_step(call, call->step);
}

void run_step(struct call *call, bool (*step)(struct call *call))
{
    struct http_request *request = call->request;
    struct work *work = &call->work;
    call->step = step;
    call->permit = (struct saddle_permit){ask, call};
    work->asked = 0;
    work->is_postponed = false;
    work->older_notes = spool_size(&work->notes);
    work->turn_ends_at = INFINITY;
    bool ok = !is_heavy(request->lane) || await_memory(call);
    work->began_at = thread_seconds();
    ok = ok && step(call);
    tidy_up(call);
    if (!ok && work->is_postponed) {
        http_drop_reply(request);
        spool_set_aside(&work->notes);
        request->move.then = run_again;
        request->move.lane = call->route->computes ? LANE_COMPUTE : LANE_LOAD;
        return;
    }
    work->awaited = 0;
    spool_free(&work->notes);
    spool_free(&request->body);
    if (!ok) {
        store_report(call->api->store, &call->error);
        reply_error(request, &call->error);
    }
}
