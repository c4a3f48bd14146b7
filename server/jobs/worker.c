#include "server/jobs/worker.h"

#include "server/clock.h"
#include "server/jobs/job_options.h"
#include "server/jobs/ranks.h"
#include "server/jobs/save_budget.h"
#include "server/jobs/stored.h"
#include "server/log.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

#define POLL_SECONDS 0.002
/* An inherited job saves at once, and then at doubling intervals from this one. Otherwise a few
 * quick kills, none of them its doing, would look like starts without progress. */
#define FIRST_INTERVAL 0.05
/* Seconds for which silent ranks may hold up a stop, when they have something to save. */
#define PATIENCE_WITH_RANKS 30.0
enum {
    RETRY_MILLISECONDS = 1000
};

struct run {
    const struct workplace *place;
    struct task *task;
    struct recording *recording;
    struct engine *engine;
    struct forecaster forecaster;
    bool is_budgeted;          /* it passes over restart points that it cannot afford */
    int64_t traced;            /* the last sequence number recorded */
    double began_at, ready_at; /* ready: when it could first save; negative before */
    double saved_at, interval;
    struct save_budget budget;
    struct snapshot *result;
    bool unsaved_work, owes_restart;
};

static enum stop reason_to_stop(struct run *run)
{
    int threads;
    enum stop why =
        scheduler_poll(run->place->scheduler, run->task,
                       run->ready_at < 0 ? -1 : run->ready_at - run->began_at, &threads);
    if (run->engine)
        run->engine->threads = threads;
    return why;
}

static bool gives_up_on_ranks(void *context, double seconds_of_silence)
{
    struct run *run = context;
    return (run->ready_at < 0 || seconds_of_silence > PATIENCE_WITH_RANKS) &&
           reason_to_stop(run) != KEEP_GOING;
}

static void begin_recording(struct run *run, const struct saddle_options *options,
                            struct journal first)
{
    double keep = option_number(options, "keep_checkpoints", DEFAULT_KEPT_CHECKPOINTS);
    bool absolute = option_is_set(options, "criterion")
                        ? option_is(options, "criterion", "absolute")
                        : option_is(options, "preset", "paper");
    run->is_budgeted = option_is(options, "checkpoints", "budgeted") && !isinf(keep);
    run->forecaster.tolerance =
        absolute ? NAN : option_number(options, "tolerance", DEFAULT_TOLERANCE);
    run->traced = first.resumed_from.sequence;
    log_pairs(first.warning ? LOG_WARNING : LOG_INFO, "job_started", "job", run->task->id,
              "warning", first.warning, NULL);
    recording_begin(run->recording, first, isinf(keep) ? INT64_MAX : (int64_t)keep,
                    run->task->inherited);
}

static bool load(struct run *run, struct saddle_error *error)
{
    struct task *task = run->task;
    run->engine = task->ranks > 1 ? ranks_start(run->place->config, task->ranks,
                                                (struct patience){gives_up_on_ranks, run}, error)
                                  : engine_create(NULL, task->model, error);
    task->model = NULL;
    if (!run->engine)
        return false;
    struct arena arena = {0};
    struct job job;
    struct journal first = {.begins = true, .rewinds = true, .outcome.state = RUNNING};
    struct database *db = store_begin(run->place->store, error);
    bool skipped = false,
         ok = db && job_find(db, task->id, &job, &arena) &&
              stored_load(db, &job, run->engine, &first.resumed_from, &skipped, error);
    ok = store_end(db) && ok;
    struct saddle_options *options = ok ? options_from_text(job.options, "kernels", error) : NULL;
    first.warning = skipped ? "a checkpoint was damaged, so the solve went back to an earlier point"
                    : task->losses > 0
                        ? "a rank was lost, so the solve went back to its last checkpoint"
                        : NULL;
    if (options) {
        run->budget.lines = job.rows + job.columns;
        begin_recording(run, options, first);
    }
    ok = options != NULL;
    saddle_options_free(options);
    arena_free(&arena);
    return ok;
}

/* A checkpoint that cannot get memory is skipped; the solve can do without it. */
static void save(struct run *run, bool at_restart)
{
    struct saddle_error skipped;
    double began = monotonic_seconds();
    struct snapshot *snapshot = snapshot_take(run->engine, at_restart, &skipped);
    run->saved_at = monotonic_seconds();
    run->owes_restart = false;
    if (!snapshot)
        return;
    budget_charge(&run->budget, run->saved_at - run->began_at, run->saved_at - began,
                  snapshot->checkpoint.bytes);
    recording_add_snapshot(run->recording, snapshot, run->unsaved_work);
    run->task->losses = run->unsaved_work ? 0 : run->task->losses;
    run->unsaved_work = false;
}

static void save_if_due(struct run *run, bool at_restart, double now)
{
    bool affordable = !run->is_budgeted || budget_allows(&run->budget, now - run->began_at);
    bool timer = run->unsaved_work && now - run->saved_at >= run->interval;
    /* A restart that was passed over is made up for within its epoch, but the next one is
     * preferred. */
    bool overdue =
        run->owes_restart && affordable && now - run->saved_at > 0.5 * (now - run->began_at);
    run->owes_restart |= at_restart;
    if (timer)
        run->interval =
            fmin(fmax(2 * run->interval, FIRST_INTERVAL), run->place->config->checkpoint_interval);
    if (timer || overdue || (at_restart && affordable))
        save(run, at_restart);
}

static struct outcome stop(struct run *run, enum stop why)
{
    if (run->unsaved_work && why != STOP_TO_DELETE)
        save(run, false);
    return (struct outcome){.state = why >= STOP_TO_CANCEL  ? CANCELLED
                                     : why == STOP_TO_PAUSE ? PAUSED
                                                            : QUEUED};
}

static struct outcome failure(struct run *run, const struct saddle_error *error)
{
    struct outcome outcome = {.state = FAILED};
    bool lost = failed_with(error, RANKS_LOST);
    enum stop why = lost || failed_with(error, UNAVAILABLE) ? reason_to_stop(run) : KEEP_GOING;
    if (why != KEEP_GOING)
        return stop(run, why);
    if (lost)
        LOG(WARNING, "ranks_lost", "job", run->task->id, "error", error->message);
    if (lost && ++run->task->losses < MOST_STARTS_WITHOUT_PROGRESS)
        return (struct outcome){.state = QUEUED};
    snprintf(outcome.message, sizeof outcome.message, "%s%.450s",
             lost ? "a rank was lost three times without progress: " : "", error->message);
    return outcome;
}

static struct outcome finish(struct run *run)
{
    const struct engine_report *report = &run->engine->report;
    struct outcome outcome = {FINISHED, .status = saddle_status_name(report->status)};
    struct saddle_error error;
    memcpy(outcome.message, report->message, sizeof outcome.message);
    struct snapshot *result = snapshot_take(run->engine, false, &error);
    run->result = result && snapshot_encode(result, &error) ? result : NULL;
    return run->result ? outcome : failure(run, &error);
}

static struct outcome solve(struct run *run)
{
    const struct engine_report *report = &run->engine->report;
    const struct saddle_progress *point = &report->progress;
    struct saddle_error error;
    for (double polled_at = -INFINITY, now = monotonic_seconds();;) {
        if (now - polled_at >= POLL_SECONDS) {
            enum stop why = reason_to_stop(run);
            if (why != KEEP_GOING)
                return stop(run, why);
            if (recording_is_damaged(run->recording))
                return (struct outcome){FAILED, .message = DAMAGED_HISTORY};
            polled_at = now;
        }
        if (!engine_advance(run->engine, &error))
            return failure(run, &error);
        if (point->sequence > run->traced &&
            !recording_add_point(run->recording, point, forecast_from(&run->forecaster, point))) {
            no_memory(&error);
            return failure(run, &error);
        }
        run->traced = point->sequence;
        if (report->event == SADDLE_EVENT_DONE)
            return finish(run);
        now = monotonic_seconds();
        run->unsaved_work |= run->ready_at >= 0;
        if (run->ready_at < 0 && report->can_save)
            run->ready_at = now;
        save_if_due(run, report->event == SADDLE_EVENT_RESTART, now);
    }
}

static struct outcome attempt(struct run *run)
{
    struct saddle_error error;
    if (load(run, &error))
        return solve(run);
    if (!is_disk_failure(&error))
        return failure(run, &error);
    /* The fault is the disk's and not the job's, so the job waits. */
    store_report(run->place->store, &error);
    uv_sleep(RETRY_MILLISECONDS);
    return (struct outcome){.state = QUEUED};
}

void work_until_stopped(void *workplace)
{
    const struct workplace *place = workplace;
    for (struct task *task; (task = scheduler_claim(place->scheduler));) {
        double now = monotonic_seconds();
        struct run run = {place,
                          task,
                          recording_open(place->recorder, task),
                          .began_at = now,
                          .ready_at = -1,
                          .saved_at = now,
                          .interval = task->inherited || task->losses > 0
                                          ? 0
                                          : place->config->checkpoint_interval};
        if (!run.recording) {
            saddle_model_free(task->model);
            task->model = NULL;
            uv_sleep(RETRY_MILLISECONDS);
            scheduler_release(place->scheduler, task);
            scheduler_settle(place->scheduler, task, true);
            continue;
        }
        struct outcome outcome = attempt(&run);
        recording_seal(run.recording);
        if (run.engine)
            run.engine->free(run.engine);
        scheduler_release(place->scheduler, task);
        recording_close(run.recording, &outcome, run.result);
        /* OpenMP counts idle threads too, and with more threads than cores it sleeps at each
         * barrier. */
        omp_pause_resource_all(omp_pause_soft);
    }
}
