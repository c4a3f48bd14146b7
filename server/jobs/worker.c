#include "server/jobs/worker.h"

#include "server/jobs/job_options.h"
#include "server/jobs/load.h"
#include "server/jobs/quotas.h"
#include "server/jobs/ranks.h"
#include "server/jobs/repair.h"
#include "server/jobs/save_budget.h"
#include "server/support/clock.h"
#include "server/support/log.h"
#include "server/support/machine.h"

#include <math.h>
#include <omp.h>
#include <stdio.h>

#define POLL_SECONDS 0.002
/* An inherited job saves at once, and then at doubling intervals from this one. Otherwise a few
 * quick kills, none of them its doing, would look like starts without progress. */
#define FIRST_INTERVAL 0.05
/* Seconds for which silent ranks may hold up a stop, when they have something to save. */
#define PATIENCE_WITH_RANKS 30.0
/* Seconds of solving that a pause or a cancel may give up, rather than wait for a large checkpoint.
 */
#define MOST_REPEATED 20.0
/* A large restart point that was passed over is made up for, if no other follows within this. */
#define LONGEST_GAP 5.0
enum {
    RETRY_MILLISECONDS = 1000,
    SMALL_JOB = 64 << 20,      /* bytes of memory */
    LARGE_SNAPSHOT = 64 << 20, /* takes the disk a good part of a second */
    /* A snapshot is taken while the last one is encoded and written. */
    SNAPSHOT_COPIES = 3
};

/* A job's time on a worker, from loading it until it ends or makes way. */
struct turn {
    const struct workplace *place;
    struct task *task;
    struct recording *recording;
    struct engine *engine;
    struct forecaster forecaster;
    struct notice notice;
    bool is_budgeted; /* it passes over restart points that it cannot afford */
    bool keeps_all;
    int64_t traced; /* the last sequence number recorded */
    double began_at, setup_seconds;
    double saved_at, interval;
    struct save_budget budget;
    int64_t snapshot_bytes; /* of the largest */
    struct snapshot *result;
    bool has_stepped, has_just_stepped; /* in this turn, and since the last poll */
    bool unsaved_work, owes_restart, makes_way;
};

static enum stop reason_to_stop(struct turn *turn)
{
    int threads;
    enum stop why = scheduler_poll(turn->place->scheduler, turn->task,
                                   turn->has_just_stepped ? turn->setup_seconds : -1, &threads);
    turn->has_just_stepped = false;
    if (turn->engine)
        turn->engine->threads = threads;
    return why;
}

static void show_activity(struct turn *turn, const struct activity *activity)
{
    scheduler_put_up(turn->place->scheduler, turn->task, &turn->notice, activity);
}

static void show_saving(struct turn *turn)
{
    struct activity activity = turn->notice.activity;
    snprintf(activity.name, sizeof activity.name, "saving");
    show_activity(turn, &activity);
}

static bool gives_up_on_ranks(void *context, double seconds_of_silence)
{
    struct turn *turn = context;
    return (!turn->has_stepped || seconds_of_silence > PATIENCE_WITH_RANKS) &&
           reason_to_stop(turn) != KEEP_GOING;
}

static void begin_recording(struct turn *turn, const struct saddle_options *options,
                            struct journal first)
{
    double keep = option_number(options, "keep_checkpoints", DEFAULT_KEPT_CHECKPOINTS);
    bool absolute = option_is_set(options, "criterion")
                        ? option_is(options, "criterion", "absolute")
                        : option_is(options, "preset", "paper");
    turn->keeps_all = isinf(keep);
    turn->is_budgeted = option_is(options, "checkpoints", "budgeted") && !turn->keeps_all;
    turn->forecaster.tolerance =
        absolute ? NAN : option_number(options, "tolerance", DEFAULT_TOLERANCE);
    turn->traced =
        first.rewinds ? first.resumed_from.sequence : turn->engine->report.progress.sequence;
    log_pairs(first.warning ? LOG_WARNING : LOG_INFO, "job_started", "job", turn->task->id,
              "warning", first.warning, NULL);
    bool is_saved = !first.rewinds || first.resumed_from.blob != 0;
    recording_begin(turn->recording, first, turn->keeps_all ? INT64_MAX : (int64_t)keep,
                    turn->task->inherited,
                    is_saved ? turn->engine->report.progress.seconds : -INFINITY);
}

static bool may_begin(const struct turn *turn, struct saddle_error *error)
{
    if (!*turn->task->member)
        return true;
    struct database *db = store_begin(turn->place->store, error);
    bool ok = db && quotas_let_begin(db, turn->task->member, error);
    return store_end(db) && ok;
}

static bool create_engine(struct turn *turn, struct saddle_error *error)
{
    struct task *task = turn->task;
    if (*task->sweep && !task->has_run)
        scheduler_await_neighbours(turn->place->scheduler, task);
    if (!task->has_run && !may_begin(turn, error))
        return false;
    struct saddle_model *model = task->model;
    task->model = NULL;
    if (task->is_being_repaired && !repair_advance(turn->place->store, task->id, &model, error))
        return false;
    if (task->ranks > 1)
        saddle_model_free(model);
    turn->engine = task->ranks > 1 ? ranks_start(turn->place->config, task->ranks,
                                                 (struct patience){gives_up_on_ranks, turn}, error)
                                   : engine_create(NULL, model, error);
    return turn->engine != NULL;
}

/* An engine that was kept goes on from where it is, which is where its trace ends. */
static bool load(struct turn *turn, struct saddle_error *error)
{
    struct task *task = turn->task;
    bool is_kept = task->engine != NULL;
    turn->engine = task->engine;
    task->engine = NULL;
    if (!is_kept && !create_engine(turn, error))
        return false;
    turn->engine->most_factor_memory = turn->place->config->max_memory - task->memory;
    struct arena arena = {0};
    struct job job;
    struct journal first = {.begins = true, .rewinds = !is_kept, .outcome.state = RUNNING};
    struct database *db = store_begin(turn->place->store, error);
    struct loaded loaded = {0};
    bool ok = db && job_find(db, task->id, &job, &arena) &&
              (is_kept || load_job(db, &job, turn->engine, &loaded, error));
    ok = store_end(db) && ok;
    first.resumed_from = loaded.checkpoint;
    struct saddle_options *options = ok ? options_from_text(job.options, "kernels", error) : NULL;
    first.warning = loaded.skipped_damage
                        ? "a checkpoint was damaged, so the solve went back to an earlier point"
                    : task->losses > 0
                        ? "a rank was lost, so the solve went back to its last checkpoint"
                        : NULL;
    if (options) {
        task->is_being_repaired = is_being_repaired(&job);
        turn->budget.lines = job.rows + job.columns;
        begin_recording(turn, options, first);
    }
    ok = options != NULL;
    saddle_options_free(options);
    arena_free(&arena);
    return ok;
}

/* A checkpoint that cannot get memory is skipped; the solve can do without it. */
static void save(struct turn *turn, bool at_restart)
{
    struct saddle_error skipped;
    double began = monotonic_seconds();
    struct snapshot *snapshot = snapshot_take(turn->engine, at_restart, &skipped);
    turn->saved_at = monotonic_seconds();
    turn->owes_restart = false;
    if (!snapshot)
        return;
    budget_charge(&turn->budget, turn->saved_at - turn->began_at, turn->saved_at - began,
                  snapshot->checkpoint.bytes);
    if (snapshot->checkpoint.bytes > turn->snapshot_bytes)
        turn->snapshot_bytes = snapshot->checkpoint.bytes;
    recording_add_snapshot(turn->recording, snapshot, turn->unsaved_work);
    turn->task->losses = turn->unsaved_work ? 0 : turn->task->losses;
    turn->unsaved_work = false;
}

/* Before the first snapshot of a turn, the model's size tells. */
static bool spares_snapshots(const struct turn *turn)
{
    return !turn->keeps_all && (turn->snapshot_bytes > LARGE_SNAPSHOT ||
                                LIKELY_BYTES_PER_LINE * turn->budget.lines > LARGE_SNAPSHOT);
}

/* A large snapshot is not taken only to wait, since a later one would replace it. */
static void save_if_due(struct turn *turn, bool at_restart, double now)
{
    bool affordable = (!turn->is_budgeted || budget_allows(&turn->budget, now - turn->began_at)) &&
                      !(spares_snapshots(turn) && recording_is_busy(turn->recording));
    double gap = turn->is_budgeted ? 0.5 * (now - turn->began_at) : LONGEST_GAP;
    bool timer = turn->unsaved_work && now - turn->saved_at >= turn->interval;
    /* A restart that was passed over is made up for within its epoch, but the next one is
     * preferred. */
    bool overdue = turn->owes_restart && affordable && now - turn->saved_at > gap;
    turn->owes_restart |= at_restart;
    if (timer)
        turn->interval = fmin(fmax(2 * turn->interval, FIRST_INTERVAL),
                              turn->place->config->checkpoint_interval);
    if (timer || overdue || (at_restart && affordable))
        save(turn, at_restart);
}

/* Someone is waiting, and a resume repeats what is lost to the same bits. */
static bool can_go_back(const struct turn *turn)
{
    return turn->engine && spares_snapshots(turn) &&
           turn->engine->report.progress.seconds - recording_saved_seconds(turn->recording) <=
               MOST_REPEATED;
}

static struct outcome stop(struct turn *turn, enum stop why)
{
    show_saving(turn);
    if (why == STOP_TO_DELETE ||
        ((why == STOP_TO_PAUSE || why == STOP_TO_CANCEL) && can_go_back(turn)))
        recording_abandon(turn->recording);
    else if (turn->unsaved_work)
        save(turn, false);
    turn->makes_way = why == STOP_TO_YIELD;
    struct outcome outcome = {.state = why >= STOP_TO_CANCEL  ? CANCELLED
                                       : why == STOP_TO_PAUSE ? PAUSED
                                                              : QUEUED};
    if (why == STOP_TO_PAUSE || why == STOP_TO_CANCEL)
        outcome.order = scheduler_order_for(turn->place->scheduler, turn->task);
    return outcome;
}

static struct outcome failure(struct turn *turn, const struct saddle_error *error)
{
    struct outcome outcome = {.state = failed_with(error, QUOTA_EXCEEDED) ? PAUSED : FAILED};
    bool lost = failed_with(error, RANKS_LOST);
    enum stop why = lost || failed_with(error, UNAVAILABLE) ? reason_to_stop(turn) : KEEP_GOING;
    if (why != KEEP_GOING)
        return stop(turn, why);
    if (lost)
        LOG(WARNING, "ranks_lost", "job", turn->task->id, "error", error->message);
    if (lost && ++turn->task->losses < MOST_STARTS_WITHOUT_PROGRESS)
        return (struct outcome){.state = QUEUED};
    snprintf(outcome.message, sizeof outcome.message, "%s%.450s",
             lost ? "a rank was lost three times without progress: " : "", error->message);
    return outcome;
}

static struct outcome finish(struct turn *turn)
{
    const struct engine_report *report = &turn->engine->report;
    struct outcome outcome = {FINISHED, .status = saddle_status_name(report->status)};
    struct saddle_error error;
    show_saving(turn);
    memcpy(outcome.message, report->message, sizeof outcome.message);
    if (spares_snapshots(turn))
        recording_abandon(turn->recording);
    struct snapshot *result = snapshot_take(turn->engine, false, &error);
    turn->result = result && snapshot_encode(result, &error) ? result : NULL;
    if (!turn->result)
        return failure(turn, &error);
    if (turn->task->is_being_repaired && saddle_repair_stage_has_ended(report->status))
        return (struct outcome){.state = QUEUED};
    if (turn->task->is_being_repaired)
        memcpy(outcome.message, UNFINISHED_REPAIR, sizeof UNFINISHED_REPAIR);
    turn->place->statistics->solves[report->status][report->progress.phase]++;
    histogram_add(&turn->place->statistics->solve_time, report->progress.seconds);
    return outcome;
}

static void note_standing(struct turn *turn, enum saddle_standing standing, double now)
{
    if (standing == SADDLE_SETTING_UP && !turn->has_stepped)
        turn->setup_seconds = now - turn->began_at;
    if (standing == SADDLE_AFTER_STEP)
        turn->has_stepped = turn->has_just_stepped = turn->unsaved_work = true;
}

/* What the task has waited for stays its own until it has made a step with it. */
static bool has_extra_memory(struct turn *turn)
{
    int64_t held = turn->task->extra_memory;
    int64_t wanted = turn->engine->report.factor_memory + SNAPSHOT_COPIES * turn->snapshot_bytes;
    if (wanted == held || (wanted < held && !turn->has_stepped))
        return true;
    give_back_memory(held - wanted, turn->place->config->max_memory);
    return scheduler_admit_extra(turn->place->scheduler, turn->task, wanted);
}

static struct outcome solve(struct turn *turn)
{
    const struct engine_report *report = &turn->engine->report;
    const struct saddle_progress *point = &report->progress;
    struct saddle_error error;
    for (double polled_at = -INFINITY, now = monotonic_seconds();;) {
        if (now - polled_at >= POLL_SECONDS) {
            enum stop why = reason_to_stop(turn);
            if (why != KEEP_GOING)
                return stop(turn, why);
            if (recording_is_damaged(turn->recording))
                return (struct outcome){FAILED, .message = DAMAGED_HISTORY};
            polled_at = now;
        }
        if (polled_at == now || strcmp(report->activity.name, turn->notice.activity.name) != 0)
            show_activity(turn, &report->activity);
        if (!engine_advance(turn->engine, &error))
            return failure(turn, &error);
        if (point->sequence > turn->traced &&
            !recording_add_point(turn->recording, point, forecast_from(&turn->forecaster, point))) {
            no_memory(&error);
            return failure(turn, &error);
        }
        turn->traced = point->sequence;
        if (report->event == SADDLE_EVENT_DONE)
            return finish(turn);
        now = monotonic_seconds();
        note_standing(turn, report->standing, now);
        if (!has_extra_memory(turn))
            return stop(turn, STOP_TO_YIELD);
        save_if_due(turn, report->event == SADDLE_EVENT_RESTART, now);
    }
}

static struct outcome attempt(struct turn *turn)
{
    struct saddle_error error;
    if (load(turn, &error))
        return solve(turn);
    if (!is_disk_failure(&error))
        return failure(turn, &error);
    /* The fault is the disk's and not the job's, so the job waits. */
    store_report(turn->place->store, &error);
    uv_sleep(RETRY_MILLISECONDS);
    return (struct outcome){.state = QUEUED};
}

void work_until_stopped(void *workplace)
{
    const struct workplace *place = workplace;
    for (struct task *task; (task = scheduler_claim(place->scheduler));) {
        double now = monotonic_seconds();
        histogram_add(&place->statistics->queue_wait, now - task->queued_at);
        struct turn turn = {place,
                            task,
                            recording_open(&place->recorders[task->memory > SMALL_JOB], task),
                            .began_at = now,
                            .saved_at = now,
                            .interval = task->inherited || task->losses > 0
                                            ? 0
                                            : place->config->checkpoint_interval};
        if (!turn.recording) {
            saddle_model_free(task->model);
            task->model = NULL;
            uv_sleep(RETRY_MILLISECONDS);
            scheduler_release(place->scheduler, task);
            scheduler_settle(place->scheduler, task, true);
            continue;
        }
        struct outcome outcome = attempt(&turn);
        recording_seal(turn.recording);
        /* Ranks would keep their cores busy. */
        bool is_kept = turn.makes_way && task->ranks == 1 &&
                       scheduler_keep_engine(place->scheduler, task, turn.engine);
        if (turn.engine && !is_kept) {
            turn.engine->free(turn.engine);
            give_back_memory(task_memory(task), place->config->max_memory);
        }
        scheduler_release(place->scheduler, task);
        recording_close(turn.recording, &outcome, turn.result);
        /* OpenMP counts idle threads too, and with more threads than cores it sleeps at each
         * barrier. */
        omp_pause_resource_all(omp_pause_soft);
    }
}
