/* Start-up, shutdown and housekeeping. */
#include "server/jobs/jobs.h"

#include "server/jobs/quotas.h"
#include "server/store/audit_rows.h"
#include "server/store/job_list.h"
#include "server/support/clock.h"
#include "server/support/log.h"

#include <malloc.h>
#include <math.h>
#include <stdlib.h>

enum {
    HOUSEKEEPING_NANOSECONDS = 1000000000,
    PAGE = 1000
};

static bool recover(struct database *db, void *context, struct saddle_error *error)
{
    (void)context, (void)error;
    struct saddle_progress latest;
    for (int64_t number = 0; (number = job_without_point_after(db, number));)
        if (trace_latest(db, number, &latest))
            job_note_point(db, number, &latest);
    return jobs_fold_names(db) &&
           jobs_recover(db, MOST_STARTS_WITHOUT_PROGRESS,
                        "the daemon stopped three times running while this job made no progress; "
                        "resume it to try again");
}

static bool queue_inherited_jobs(struct jobs *jobs, enum job_state state,
                                 struct saddle_error *error)
{
    struct job_filter filter = {.state = job_state_name(state)};
    struct task *oldest = NULL;
    struct database *db = store_begin(jobs->store, error);
    bool ok = db != NULL;
    for (int count = PAGE; ok && count == PAGE;) {
        struct arena arena = {0};
        struct job *page = arena_array(&arena, PAGE, sizeof *page);
        ok = arena_check(&arena, error);
        count = ok ? jobs_select(db, &filter, page, PAGE, &arena) : 0;
        for (int k = 0; ok && k < count; k++) {
            struct task *task = task_for(&page[k], error);
            ok = task != NULL;
            if (ok) {
                task->inherited = true;
                task->next = oldest;
                oldest = task;
            }
            filter.after = page[k].number;
        }
        arena_free(&arena);
    }
    for (struct task *task = oldest, *next; task; task = next) {
        next = task->next;
        scheduler_add(&jobs->scheduler, task);
    }
    return store_end(db) && ok;
}

/* If the disk is failing, jobs that were running are queued though their state still says so. */
static bool inherit_jobs(struct jobs *jobs, struct saddle_error *error)
{
    return (store_write(jobs->store, recover, NULL, error) ||
            (is_disk_failure(error) && queue_inherited_jobs(jobs, RUNNING, error))) &&
           queue_inherited_jobs(jobs, QUEUED, error);
}

/* For 0 days, the start of time. */
static int64_t days_ago(double days)
{
    return days > 0 ? wall_milliseconds() - (int64_t)fmin(days * 86400e3, 1e18) : 0;
}

/* Deletes the job that ended first, if it is too old or the store too large. False if there is
 * none. */
static bool retire_one_job(struct jobs *jobs)
{
    const struct config *config = jobs->config;
    struct saddle_error error;
    char id[JOB_ID_SIZE];
    struct database *db = store_begin(jobs->store, &error);
    int64_t before = days_ago(config->retain_days);
    if (db && config->retain_size > 0 && store_size(db) > config->retain_size)
        before =
            (int64_t)fmax((double)before, (double)wall_milliseconds() - 1e3 * config->retain_grace);
    bool found = db && job_ended_before(db, before, id);
    return store_end(db) && found && jobs_delete(jobs, NULL, id, &error);
}

static bool forget_entries(struct database *db, void *before, struct saddle_error *error)
{
    (void)error;
    return audit_forget_before(db, *(int64_t *)before);
}

/* False if no entry is too old. */
static bool trim_audit_trail(struct jobs *jobs)
{
    struct saddle_error error;
    int64_t before = days_ago(jobs->config->retain_audit_days);
    struct database *db = before > 0 ? store_begin(jobs->store, &error) : NULL;
    bool found = db && audit_has_before(db, before);
    return store_end(db) && found && store_write(jobs->store, forget_entries, &before, &error);
}

static void keep_house(void *context)
{
    struct jobs *jobs = context;
    bool retains = jobs->config->retain_days > 0 || jobs->config->retain_size > 0;
    uv_mutex_lock(&jobs->lock);
    while (!jobs->stopping) {
        uv_mutex_unlock(&jobs->lock);
        store_probe(jobs->store);
        quotas_publish(jobs->store, &jobs->scheduler);
        bool more = (retains && retire_one_job(jobs)) || trim_audit_trail(jobs);
        if (!more && scheduler_load(&jobs->scheduler, NULL).running == 0)
            malloc_trim(0);
        uv_mutex_lock(&jobs->lock);
        if (!more && !jobs->stopping)
            uv_cond_timedwait(&jobs->wake, &jobs->lock, HOUSEKEEPING_NANOSECONDS);
    }
    uv_mutex_unlock(&jobs->lock);
}

static void stop_recorders(struct jobs *jobs, int count)
{
    for (int k = 0; k < count; k++)
        recorder_stop(&jobs->recorders[k]);
}

static bool start_recorders(struct jobs *jobs, struct saddle_error *error)
{
    for (int k = 0; k < RECORDERS; k++) {
        jobs->recorders[k] =
            (struct recorder){jobs->store, &jobs->scheduler, .observer = jobs->observer};
        if (!recorder_start(&jobs->recorders[k], error)) {
            stop_recorders(jobs, k);
            return false;
        }
    }
    return true;
}

bool jobs_start(struct jobs *jobs, const struct config *config, struct store *store,
                struct observer observer, struct saddle_error *error)
{
    *jobs = (struct jobs){
        config,
        store,
        .scheduler.shares = {.workers = (int)config->workers,
                             .cores = (int)config->cores,
                             .memory = config->max_memory,
                             .time_slice = config->time_slice},
        .observer = observer,
        .workplace = {config, store, &jobs->scheduler, jobs->recorders, &jobs->statistics},
        .threads = calloc((size_t)config->workers + 1, sizeof *jobs->threads),
    };
    scheduler_init(&jobs->scheduler);
    quotas_publish(store, &jobs->scheduler);
    uv_mutex_init(&jobs->lock);
    uv_cond_init(&jobs->wake);
    uv_cond_init(&jobs->order_ended);
    if (!(jobs->threads || no_memory(error)) || !inherit_jobs(jobs, error) ||
        !start_recorders(jobs, error)) {
        jobs_free(jobs);
        return false;
    }
    for (; jobs->thread_count <= config->workers; jobs->thread_count++) {
        bool worker = jobs->thread_count > 0;
        if (uv_thread_create(&jobs->threads[jobs->thread_count],
                             worker ? work_until_stopped : keep_house,
                             worker ? (void *)&jobs->workplace : jobs) != 0) {
            jobs_stop(jobs);
            jobs_free(jobs);
            return no_memory(error);
        }
    }
    return true;
}

void jobs_stop(struct jobs *jobs)
{
    uv_mutex_lock(&jobs->lock);
    jobs->stopping = true;
    uv_cond_signal(&jobs->wake);
    uv_mutex_unlock(&jobs->lock);
    scheduler_stop(&jobs->scheduler);
    for (int k = 0; k < jobs->thread_count; k++)
        uv_thread_join(&jobs->threads[k]);
    stop_recorders(jobs, RECORDERS);
}

void jobs_free(struct jobs *jobs)
{
    scheduler_free(&jobs->scheduler);
    free(jobs->threads);
}
