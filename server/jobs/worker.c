#include "server/jobs/worker.h"

#include "server/clock.h"
#include "server/jobs/job_options.h"
#include "server/jobs/stored.h"
#include "server/log.h"

#include <math.h>
#include <stdio.h>

#define POLL_SECONDS 0.002
/* Restarts outrun the disk once saving them would take more than this share of the solving time,
 * plus an allowance that covers small jobs whole. Writing a byte is reckoned to cost this much
 * processor time. */
#define SAVING_SHARE 0.015
#define SAVING_ALLOWANCE 0.015
#define SECONDS_PER_BYTE 2e-9
/* An inherited job saves at once, and then at doubling intervals from this one. Otherwise a few
 * quick kills, none of them its doing, would look like starts without progress. */
#define FIRST_INTERVAL 0.05
enum {
    RETRY_MILLISECONDS = 1000
};

struct run {
    const struct workplace *place;
    struct task *task;
    struct recording *recording;
    struct saddle_model *model;
    struct saddle_solver *solver;
    struct forecaster forecaster;
    bool keeps_all;
    int64_t traced;            /* the last sequence number recorded */
    double began_at, ready_at; /* ready: when it could first save; negative before */
    double saved_at, saving, interval;
    double charged_at; /* for writing; snapshots that follow closely replace each other unwritten */
    size_t saved_size;
    bool unsaved_work, owes_restart;
};

static bool load(struct run *run, struct saddle_error *error)
{
    struct arena arena = {0};
    struct job job;
    struct journal first = {.begins = true, .rewinds = true, .outcome.state = RUNNING};
    struct database *db = store_begin(run->place->store, error);
    bool skipped = false, ok = db && job_find(db, run->task->id, &job, &arena);
    struct saddle_options *options = ok ? options_from_text(job.options, NULL, error) : NULL;
    run->model = options ? stored_model(db, &job, error) : NULL;
    run->solver = run->model ? saddle_solver_create(run->model, options, error) : NULL;
    ok = run->solver && stored_restore(db, &job, run->solver, &first.resumed_from, &skipped, error);
    ok = store_end(db) && ok;
    if (ok) {
        double keep = option_number(options, "keep_checkpoints", DEFAULT_KEPT_CHECKPOINTS);
        bool absolute =
            strstr(job.options, "criterion=absolute") || strstr(job.options, "preset=paper");
        run->keeps_all = isinf(keep);
        run->forecaster.tolerance =
            absolute ? NAN : option_number(options, "tolerance", DEFAULT_TOLERANCE);
        run->traced = first.resumed_from.sequence;
        first.warning =
            skipped ? "a checkpoint was damaged, so the solve went back to the one before" : NULL;
        log_pairs(skipped ? LOG_WARNING : LOG_INFO, "job_started", "job", job.id, "warning",
                  first.warning, NULL);
        recording_begin(run->recording, first, run->keeps_all ? INT64_MAX : (int64_t)keep,
                        run->task->inherited);
    }
    saddle_options_free(options);
    arena_free(&arena);
    return ok;
}

static bool save(struct run *run, bool at_restart, struct saddle_error *error)
{
    double began = monotonic_seconds();
    struct snapshot *snapshot =
        snapshot_take(run->solver, at_restart, run->saved_size + run->saved_size / 2, error);
    run->saved_at = monotonic_seconds();
    run->saving += run->saved_at - began;
    run->owes_restart = false;
    if (!snapshot)
        return false;
    run->saved_size = (size_t)snapshot->checkpoint.bytes;
    if (run->saved_at - run->charged_at >= RECORDING_PAUSE) {
        run->saving += SECONDS_PER_BYTE * (double)run->saved_size;
        run->charged_at = run->saved_at;
    }
    recording_add_snapshot(run->recording, snapshot, run->unsaved_work);
    run->unsaved_work = false;
    return true;
}

/* A checkpoint that cannot get memory is skipped; the solve can do without it. */
static void save_if_due(struct run *run, bool at_restart, double now)
{
    struct saddle_error skipped;
    bool affordable = run->saving <= SAVING_ALLOWANCE + SAVING_SHARE * (now - run->began_at);
    bool timer = run->unsaved_work && now - run->saved_at >= run->interval;
    /* A restart that was passed over is made up for within its epoch, but the next one is
     * preferred. */
    bool overdue =
        run->owes_restart && affordable && now - run->saved_at > 0.5 * (now - run->began_at);
    run->owes_restart |= at_restart;
    if (timer)
        run->interval =
            fmin(fmax(2 * run->interval, FIRST_INTERVAL), run->place->checkpoint_interval);
    if (timer || overdue || (at_restart && (affordable || run->keeps_all)))
        save(run, at_restart, &skipped);
}

static struct outcome failure(const struct saddle_error *error)
{
    struct outcome outcome = {.state = FAILED};
    snprintf(outcome.message, sizeof outcome.message, "%s", error->message);
    return outcome;
}

static struct outcome finish(struct run *run)
{
    struct saddle_error error;
    struct saddle_result *result = saddle_solver_result(run->solver, &error);
    struct outcome outcome = {.state = FINISHED};
    if (result) {
        outcome.status = saddle_status_name(result->status);
        snprintf(outcome.message, sizeof outcome.message, "%s", result->message);
    }
    saddle_result_free(result);
    return result && save(run, false, &error) ? outcome : failure(&error);
}

static struct outcome stop(struct run *run, enum stop why)
{
    struct saddle_error falls_back_on_the_last;
    if (run->unsaved_work && why != STOP_TO_DELETE)
        save(run, false, &falls_back_on_the_last);
    return (struct outcome){.state = why >= STOP_TO_CANCEL  ? CANCELLED
                                     : why == STOP_TO_PAUSE ? PAUSED
                                                            : QUEUED};
}

static struct outcome solve(struct run *run)
{
    struct saddle_error error;
    for (double polled_at = -INFINITY, now = monotonic_seconds();;) {
        if (now - polled_at >= POLL_SECONDS) {
            int threads;
            enum stop why =
                scheduler_poll(run->place->scheduler, run->task,
                               run->ready_at < 0 ? -1 : run->ready_at - run->began_at, &threads);
            if (why != KEEP_GOING)
                return stop(run, why);
            saddle_solver_set_threads(run->solver, threads);
            polled_at = now;
        }
        enum saddle_event event = saddle_solver_advance(run->solver, &error);
        const struct saddle_progress *point = saddle_solver_progress(run->solver);
        if (event == SADDLE_EVENT_FAILED)
            return failure(&error);
        if (point->sequence > run->traced &&
            !recording_add_point(run->recording, point, forecast_from(&run->forecaster, point))) {
            no_memory(&error);
            return failure(&error);
        }
        run->traced = point->sequence;
        if (event == SADDLE_EVENT_DONE)
            return finish(run);
        now = monotonic_seconds();
        run->unsaved_work |= run->ready_at >= 0;
        if (run->ready_at < 0 && saddle_solver_can_save(run->solver))
            run->ready_at = now;
        save_if_due(run, event == SADDLE_EVENT_RESTART, now);
    }
}

static struct outcome attempt(struct run *run)
{
    struct saddle_error error;
    if (load(run, &error))
        return solve(run);
    if (!failed_with(&error, SADDLE_IO_ERROR) && !failed_with(&error, DISK_FULL))
        return failure(&error);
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
                          .interval = task->inherited ? 0 : place->checkpoint_interval};
        if (!run.recording) {
            uv_sleep(RETRY_MILLISECONDS);
            scheduler_release(place->scheduler, task);
            scheduler_settle(place->scheduler, task, true);
            continue;
        }
        struct outcome outcome = attempt(&run);
        saddle_solver_free(run.solver);
        saddle_model_free(run.model);
        scheduler_release(place->scheduler, task);
        recording_close(run.recording, &outcome);
    }
}
