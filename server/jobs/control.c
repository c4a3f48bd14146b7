/* Pause, cancel, resume and delete. */
#include "server/jobs/job_options.h"
#include "server/jobs/jobs.h"
#include "server/jobs/quotas.h"
#include "server/jobs/ranks.h"
#include "server/jobs/stored.h"
#include "server/store/audit_rows.h"
#include "server/support/log.h"

#include <math.h>

/* How long an order waits for a running job's checkpoint to reach a sound disk, and a failing one.
 */
#define PATIENCE 60.0
#define PATIENCE_WHILE_FAILING 1.0

/* An order in progress, which has the job to itself. */
struct order {
    struct jobs *jobs;
    const struct token *caller; /* NULL for retention */
    const char *id;
    struct saddle_permit permit;
    struct job job;
    struct saddle_progress progress;
    struct task *task;    /* out of the scheduler, and to go in when the order ends */
    struct demand demand; /* of a resume */
    struct arena arena;
    struct order *next;
};

static const char *actor_of(const struct order *order)
{
    return order->caller ? order->caller->name : BY_RETENTION;
}

static bool refresh(struct order *order, struct saddle_error *error)
{
    struct database *db = store_begin(order->jobs->store, error);
    bool found = db && job_find(db, order->id, &order->job, &order->arena);
    if (found)
        trace_latest(db, order->job.number, &order->progress);
    return store_end(db) && found;
}

/* The link to the order that a job has, or the end of the list if it has none. */
static struct order **link_to_order(struct jobs *jobs, const char *id)
{
    struct order **link = &jobs->orders;
    while (*link && strcmp((*link)->id, id) != 0)
        link = &(*link)->next;
    return link;
}

static bool begin_order(struct order *order, struct jobs *jobs, const struct token *caller,
                        const char *id, struct saddle_error *error)
{
    *order = (struct order){jobs, caller, .id = id};
    uv_mutex_lock(&jobs->lock);
    while (*link_to_order(jobs, id))
        uv_cond_wait(&jobs->order_ended, &jobs->lock);
    *link_to_order(jobs, id) = order;
    uv_mutex_unlock(&jobs->lock);
    return refresh(order, error);
}

/* Logs `event` and tells the observer, if there is one. */
static void end_order(struct order *order, const char *event)
{
    struct observer observer = order->jobs->observer;
    if (order->task)
        scheduler_add(&order->jobs->scheduler, order->task);
    uv_mutex_lock(&order->jobs->lock);
    *link_to_order(order->jobs, order->id) = order->next;
    uv_cond_broadcast(&order->jobs->order_ended);
    uv_mutex_unlock(&order->jobs->lock);
    if (event) {
        LOG(INFO, event, "job", order->job.id);
        observer.changed(observer.context, order->job.id, true);
    }
    arena_free(&order->arena);
}

/* Afterwards the job does not run, and order->job is its state on disk. */
static bool withdraw(struct order *order, enum stop why, struct saddle_error *error)
{
    struct jobs *jobs = order->jobs;
    /* A job that is to be deleted has nothing to write. */
    bool healthy = store_is_healthy(jobs->store, error) || why == STOP_TO_DELETE;
    if (scheduler_withdraw(&jobs->scheduler, order->job.number, why, actor_of(order),
                           healthy ? PATIENCE : PATIENCE_WHILE_FAILING, &order->task))
        return refresh(order, error);
    return FAIL(error, UNAVAILABLE,
                "the job is stopping, but its checkpoint is not on disk yet; try again%s%s",
                healthy ? "" : ": ", error->message);
}

static bool write_state(struct database *db, void *context, struct saddle_error *error)
{
    const struct order *order = context;
    const struct job *job = &order->job;
    bool resumes = job->state == QUEUED;
    return (!resumes || !order->caller->is_member ||
            quotas_admit(db, order->caller->name, order->demand, error)) &&
           job_set_state(db, job->number, job->state, NULL, NULL) &&
           job_set_options(db, job->number, job->options) &&
           audit(db, actor_of(order), resumes ? "resumed" : job_state_name(job->state), job->id,
                 NULL);
}

static bool write_deletion(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    const struct order *order = context;
    return job_delete(db, order->job.number) &&
           audit(db, actor_of(order), "deleted", order->job.id, order->job.name);
}

static bool write_abandonment(struct database *db, void *context, struct saddle_error *error)
{
    (void)error;
    const struct order *order = context;
    return job_abandon(db, order->job.number) &&
           audit(db, actor_of(order), "deleted", order->job.id, order->job.name);
}

/* Writes a change after which the job is not to run. If that fails, a withdrawn task goes back. */
static bool commit_halt(struct order *order, store_change *change, struct saddle_error *error)
{
    if (!store_write(order->jobs->store, change, order, error))
        return false;
    task_free(order->task);
    order->task = NULL;
    return true;
}

static bool halt(struct jobs *jobs, const struct token *caller, const char *id,
                 enum job_state target, struct saddle_error *error)
{
    struct order order;
    bool ok = begin_order(&order, jobs, caller, id, error) &&
              withdraw(&order, target == PAUSED ? STOP_TO_PAUSE : STOP_TO_CANCEL, error);
    if (ok && order.job.state != target) {
        ok = order.job.state <= PAUSED ||
             FAIL(error, CONFLICT, "the job is already %s, and cannot be %s",
                  job_state_name(order.job.state), job_state_name(target));
        order.job.state = target;
        ok = ok && commit_halt(&order, write_state, error);
    }
    end_order(&order, !ok ? NULL : target == PAUSED ? "job_paused" : "job_cancelled");
    return ok;
}

bool jobs_pause(struct jobs *jobs, const struct token *caller, const char *id,
                struct saddle_error *error)
{
    return halt(jobs, caller, id, PAUSED, error);
}

bool jobs_cancel(struct jobs *jobs, const struct token *caller, const char *id,
                 struct saddle_error *error)
{
    return halt(jobs, caller, id, CANCELLED, error);
}

bool jobs_delete(struct jobs *jobs, const struct token *caller, const char *id,
                 struct saddle_error *error)
{
    struct order order;
    bool ok = begin_order(&order, jobs, caller, id, error);
    bool goes = ok && (caller || order.job.state >= FINISHED);
    ok = ok && (!goes || (withdraw(&order, STOP_TO_DELETE, error) &&
                          (commit_halt(&order, write_deletion, error) ||
                           (failed_with(error, SADDLE_CORRUPT) &&
                            commit_halt(&order, write_abandonment, error)))));
    end_order(&order, ok && goes ? "job_deleted" : NULL);
    store_shrink(jobs->store);
    return ok;
}

static bool result_is_damaged(struct order *order)
{
    struct saddle_error error = {0};
    struct database *db = store_begin(order->jobs->store, &error);
    if (db)
        database_set_permit(db, order->permit);
    struct saddle_model *model = db ? stored_model(db, &order->job, &error) : NULL;
    struct saddle_result *result = model ? stored_result(db, &order->job, model, &error) : NULL;
    bool damaged = model && !result && failed_with(&error, SADDLE_CORRUPT);
    saddle_result_free(result);
    saddle_model_free(model);
    store_end(db);
    return damaged;
}

/* What an optimal job lacks to go on, or NULL. */
static const char *needs_beyond_optimum(const struct order *order,
                                        const struct saddle_options *options,
                                        const struct saddle_options *changes, double old_tolerance)
{
    if (order->job.integers > 0)
        return option_is_set(changes, "mip_gap") || option_is_set(changes, "mip_absolute_gap")
                   ? NULL
                   : "resuming it needs a smaller mip_gap or mip_absolute_gap";
    return option_number(options, "tolerance", 0) < old_tolerance ||
                   option_is_set(changes, "criterion") || option_is(changes, "crossover", "on")
               ? NULL
               : "resuming it needs a tighter tolerance, or crossover=on";
}

/* A finished job goes on only if its new options give it somewhere to go. */
static bool can_go_on(struct order *order, const struct saddle_options *options,
                      const struct saddle_options *changes, double old_tolerance,
                      struct saddle_error *error)
{
    const char *status = order->job.status ? order->job.status : "", *needs = NULL;
    const char *beyond_optimum = needs_beyond_optimum(order, options, changes, old_tolerance);
    bool limit = strstr(status, "_limit");
    if (order->job.state != FINISHED)
        return true;
    if (strcmp(status, "optimal") == 0 && beyond_optimum)
        needs = beyond_optimum;
    else if (strcmp(status, "primal_infeasible") == 0 && !option_is(changes, "conflict", "on"))
        needs = "there is nothing to resume but the search for a conflict, with conflict=on; "
                "otherwise fork it";
    else if (!limit && strcmp(status, "optimal") != 0 && strcmp(status, "primal_infeasible") != 0)
        needs = "there is nothing to resume; fork it instead";
    else if (option_number(options, "time_limit", INFINITY) <= order->progress.seconds)
        needs = "resuming it needs a larger time_limit, which counts the time already spent";
    else if (option_number(options, "iteration_limit", INFINITY) <=
             (double)order->progress.iteration)
        needs =
            "resuming it needs a larger iteration_limit, which counts the iterations already made";
    else if (order->job.integers > 0 &&
             option_number(options, "node_limit", INFINITY) <= order->progress.nodes)
        needs = "resuming it needs a larger node_limit, which counts the nodes already searched";
    return !needs || result_is_damaged(order) ||
           FAIL(error, CONFLICT, "the job has finished as %s, and %s", status, needs);
}

static bool check_changes(const struct saddle_options *changes, bool *any,
                          struct saddle_error *error)
{
    const struct saddle_option_info *info;
    for (int k = 0; (info = saddle_option_info(k)); k++) {
        if (option_is_set(changes, info->name) && choice_index(RESUME_OPTIONS, info->name) < 0)
            return FAIL(error, SADDLE_INVALID_OPTION,
                        "option %s cannot change on resuming; fork the job instead", info->name);
        *any |= option_is_set(changes, info->name);
    }
    return true;
}

static bool requeue(struct order *order, const struct saddle_options *changes,
                    struct saddle_error *error)
{
    struct saddle_options *options = options_from_text(order->job.options, NULL, error);
    if (!options)
        return false;
    double old_tolerance = option_number(options, "tolerance", DEFAULT_TOLERANCE);
    options_overlay(options, changes);
    bool ok = saddle_options_check(options, error) &&
              (order->job.integers == 0 || option_number(options, "ranks", 1) == 1 ||
               FAIL(error, SADDLE_INVALID_OPTION,
                    "a model with integer columns is solved in one process")) &&
              ranks_check(order->jobs->config, options, error) &&
              can_go_on(order, options, changes, old_tolerance, error) &&
              jobs_have_room(order->jobs, 1, error) &&
              (!is_being_repaired(&order->job) || option_is(options, "crossover", "on") ||
               FAIL(error, SADDLE_INVALID_OPTION, "a repair needs crossover=on"));
    order->demand = (struct demand){1, order->job.priority,
                                    .ranks = (int64_t)option_number(options, "ranks", 1)};
    order->job.options = options_to_text(&order->arena, options);
    order->job.state = QUEUED;
    saddle_options_free(options);
    struct task *task =
        ok && arena_check(&order->arena, error) ? task_for(&order->job, error) : NULL;
    if (task && store_write(order->jobs->store, write_state, order, error))
        order->task = task;
    else
        task_free(task);
    return order->task != NULL;
}

bool jobs_resume(struct jobs *jobs, const struct token *caller, const char *id,
                 const struct saddle_options *changes, struct saddle_permit permit,
                 struct saddle_error *error)
{
    struct order order;
    bool any = false,
         ok = begin_order(&order, jobs, caller, id, error) && check_changes(changes, &any, error);
    order.permit = permit;
    bool active = order.job.state <= RUNNING;
    if (ok && active)
        ok = !any || FAIL(error, CONFLICT, "the job is %s; pause it before changing its options",
                          job_state_name(order.job.state));
    else if (ok)
        ok = withdraw(&order, KEEP_GOING, error) && requeue(&order, changes, error);
    end_order(&order, ok && !active ? "job_resumed" : NULL);
    return ok;
}
