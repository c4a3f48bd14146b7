#include "server/jobs/scheduler.h"

#include "server/support/clock.h"
#include "server/support/machine.h"

#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

/* With this many outcomes unwritten, no job starts: the disk is failing, and they fill memory. */
enum {
    MOST_ENDING = 64
};
/* Seconds after which cores are dealt again, so that an odd one changes hands. */
#define DEALING_INTERVAL 1.0

static void insert_after(struct task_list *list, struct task *previous, struct task *task)
{
    task->previous = previous;
    task->next = previous ? previous->next : list->first;
    *(task->previous ? &task->previous->next : &list->first) = task;
    *(task->next ? &task->next->previous : &list->last) = task;
    list->count++;
}

static void remove_from(struct task_list *list, struct task *task)
{
    *(task->previous ? &task->previous->next : &list->first) = task->next;
    *(task->next ? &task->next->previous : &list->last) = task->previous;
    list->count--;
}

static struct task *find_in(const struct task_list *list, int64_t number)
{
    struct task *task = list->last;
    while (task && task->number != number)
        task = task->previous;
    return task;
}

void scheduler_init(struct scheduler *self)
{
    self->shares.accounts.most_threads = INT_MAX;
    self->shares.loans.memory = self->shares.memory;
    uv_mutex_init(&self->lock);
    uv_cond_init(&self->can_start);
    uv_cond_init(&self->settled);
}

static void free_tasks(struct task_list *list)
{
    for (struct task *task = list->first, *next; task; task = next) {
        next = task->next;
        task_free(task);
    }
}

void scheduler_free(struct scheduler *self)
{
    free_tasks(&self->ending);
    free_tasks(&self->shares.accounts.queue);
    for (struct account *account = self->shares.accounts.next, *next; account; account = next) {
        next = account->next;
        free_tasks(&account->queue);
        free(account);
    }
}

/* A member for whose account there is no memory shares everyone else's for now. */
static struct account *account_of(struct scheduler *self, const char *member)
{
    struct account *account = &self->shares.accounts;
    while (strcmp(account->member, member) != 0 && account->next)
        account = account->next;
    if (strcmp(account->member, member) == 0)
        return account;
    account = account->next = calloc(1, sizeof *account);
    if (!account)
        return &self->shares.accounts;
    snprintf(account->member, sizeof account->member, "%s", member);
    account->most_threads = INT_MAX;
    return account;
}

static void deal(struct scheduler *self)
{
    shares_deal(&self->shares, monotonic_seconds());
    uv_cond_signal(&self->can_start);
}

/* The link to a task among the kept ones, or the end of their list if it is not one. */
static struct task **link_to_kept(struct scheduler *self, const struct task *task)
{
    struct task **link = &self->kept;
    while (*link && *link != task)
        link = &(*link)->next_kept;
    return link;
}

/* Its engine, if it has one, is then no longer the scheduler's to free. */
static void stop_keeping(struct scheduler *self, struct task *task)
{
    struct task **link = link_to_kept(self, task);
    if (*link)
        *link = task->next_kept;
    task->next_kept = NULL;
}

static bool keeps_too_much(const struct scheduler *self)
{
    int64_t memory = shares_memory_in_use(&self->shares);
    for (const struct task *task = self->kept; task; task = task->next_kept)
        memory += task_memory(task);
    return self->kept && memory > self->shares.memory;
}

/* Releases the lock. First frees the kept engines whose memory has been given to someone else. */
static void make_room_and_unlock(struct scheduler *self)
{
    while (keeps_too_much(self)) {
        struct engine *engine = self->kept->engine;
        int64_t bytes = task_memory(self->kept);
        self->kept->engine = NULL;
        stop_keeping(self, self->kept);
        uv_mutex_unlock(&self->lock);
        engine->free(engine);
        give_back_memory(bytes, self->shares.memory);
        uv_mutex_lock(&self->lock);
    }
    uv_mutex_unlock(&self->lock);
}

static void enqueue(struct scheduler *self, struct task *task)
{
    struct task *previous = task->account->queue.last;
    while (previous && previous->priority < task->priority)
        previous = previous->previous;
    task->stop = KEEP_GOING;
    task->queued_at = monotonic_seconds();
    insert_after(&task->account->queue, previous, task);
    uv_cond_signal(&self->can_start);
}

void scheduler_add(struct scheduler *self, struct task *task)
{
    uv_mutex_lock(&self->lock);
    struct saddle_model *unwanted = NULL;
    task->account = account_of(self, task->member);
    if (task->account->tasks == 0)
        shares_welcome(&self->shares, task->account);
    task->account->tasks++;
    if (task->engine)
        *link_to_kept(self, task) = task;
    enqueue(self, task);
    if (task->account->queue.count > 1 || shares_next(&self->shares) != task ||
        !shares_have_room(&self->shares, task) || task->ranks > 1) {
        unwanted = task->model;
        task->model = NULL;
    }
    uv_mutex_unlock(&self->lock);
    saddle_model_free(unwanted);
}

void scheduler_limit_threads(struct scheduler *self, const char *member, int64_t threads)
{
    int most = threads < INT_MAX ? (int)threads : INT_MAX;
    uv_mutex_lock(&self->lock);
    struct account *account = account_of(self, member);
    if (*account->member && account->most_threads != most) {
        account->most_threads = most;
        deal(self);
    }
    uv_mutex_unlock(&self->lock);
}

static struct task *startable(const struct scheduler *self)
{
    struct task *task = self->ending.count < MOST_ENDING ? shares_next(&self->shares) : NULL;
    return task && shares_have_room(&self->shares, task) ? task : NULL;
}

struct task *scheduler_claim(struct scheduler *self)
{
    struct task *task = NULL;
    uv_mutex_lock(&self->lock);
    while (!self->stopping && !(task = startable(self)))
        uv_cond_wait(&self->can_start, &self->lock);
    if (task) {
        remove_from(&task->account->queue, task);
        insert_after(&self->shares.running, self->shares.running.last, task);
        stop_keeping(self, task);
        task->claimed_at = monotonic_seconds();
        task->notice = NULL;
        self->shares.loans.went_last = false;
        deal(self);
    }
    make_room_and_unlock(self);
    return task;
}

static bool has_ending_neighbour(const struct scheduler *self, const struct task *task)
{
    const struct task *other = self->ending.first;
    while (other && strcmp(other->sweep, task->sweep) != 0)
        other = other->next;
    return other != NULL;
}

void scheduler_await_neighbours(struct scheduler *self, const struct task *task)
{
    double left, deadline = monotonic_seconds() + 1;
    uv_mutex_lock(&self->lock);
    while (has_ending_neighbour(self, task) && (left = deadline - monotonic_seconds()) > 0)
        uv_cond_timedwait(&self->settled, &self->lock, (uint64_t)(1e9 * left));
    uv_mutex_unlock(&self->lock);
}

enum stop scheduler_poll(struct scheduler *self, struct task *task, double setup_seconds,
                         int *threads)
{
    uv_mutex_lock(&self->lock);
    double now = monotonic_seconds();
    shares_count(&self->shares, now);
    task->setup_seconds = fmax(task->setup_seconds, setup_seconds);
    if (now - self->shares.dealt_at >= DEALING_INTERVAL)
        deal(self);
    if (task->stop == KEEP_GOING && self->stopping)
        task->stop = STOP_TO_SHUT_DOWN;
    if (task->stop == KEEP_GOING && setup_seconds >= 0 &&
        shares_must_yield(&self->shares, task, setup_seconds, now))
        task->stop = STOP_TO_YIELD;
    enum stop stop = task->stop;
    *threads = task->threads;
    uv_mutex_unlock(&self->lock);
    return stop;
}

bool scheduler_admit_extra(struct scheduler *self, struct task *task, int64_t bytes)
{
    uv_mutex_lock(&self->lock);
    bool grows = bytes > task->extra_memory;
    task->extra_memory = bytes;
    int64_t in_use = shares_memory_in_use(&self->shares);
    bool fits = !grows || in_use == task_memory(task) || in_use <= self->shares.memory;
    uv_cond_signal(&self->can_start);
    make_room_and_unlock(self);
    return fits;
}

bool scheduler_keep_engine(struct scheduler *self, struct task *task, struct engine *engine)
{
    uv_mutex_lock(&self->lock);
    bool keeps = task->account->queue.count < self->shares.workers;
    if (keeps) {
        task->engine = engine;
        *link_to_kept(self, task) = task;
    }
    uv_mutex_unlock(&self->lock);
    return keeps;
}

void scheduler_release(struct scheduler *self, struct task *task)
{
    uv_mutex_lock(&self->lock);
    task->released_at = monotonic_seconds();
    remove_from(&self->shares.running, task);
    insert_after(&self->ending, self->ending.last, task);
    task->has_run = true;
    task->inherited = false;
    self->shares.loans.went_last = false;
    deal(self);
    uv_mutex_unlock(&self->lock);
}

void scheduler_settle(struct scheduler *self, struct task *task, bool queue_again)
{
    uv_mutex_lock(&self->lock);
    remove_from(&self->ending, task);
    task->account->tasks -= !queue_again;
    if (queue_again)
        enqueue(self, task);
    else
        stop_keeping(self, task);
    uv_cond_signal(&self->can_start);
    uv_cond_broadcast(&self->settled);
    uv_mutex_unlock(&self->lock);
    if (!queue_again)
        task_free(task);
}

bool scheduler_lend(struct scheduler *self, struct loan *loan, int64_t bytes, bool is_patient)
{
    uv_mutex_lock(&self->lock);
    loan->is_patient = is_patient;
    bool is_granted =
        loans_grant(&self->shares.loans, loan, bytes, shares_spare_memory(&self->shares));
    uv_cond_signal(&self->can_start);
    make_room_and_unlock(self);
    return is_granted;
}

bool scheduler_misses(struct scheduler *self, const struct loan *loan)
{
    if (loan->bytes == 0 || loan->is_from_reserve)
        return false;
    uv_mutex_lock(&self->lock);
    bool is_missed = shares_spare_memory(&self->shares).is_missed;
    uv_mutex_unlock(&self->lock);
    return is_missed;
}

void scheduler_repay(struct scheduler *self, struct loan *loan)
{
    uv_mutex_lock(&self->lock);
    loans_repay(&self->shares.loans, loan);
    uv_cond_signal(&self->can_start);
    uv_mutex_unlock(&self->lock);
}

static struct task *find_queued(const struct scheduler *self, int64_t number)
{
    struct task *task = NULL;
    for (const struct account *account = &self->shares.accounts; account && !task;
         account = account->next)
        task = find_in(&account->queue, number);
    return task;
}

bool scheduler_withdraw(struct scheduler *self, int64_t number, enum stop why, const char *actor,
                        double seconds, struct task **removed)
{
    double deadline = monotonic_seconds() + seconds;
    struct task *active = NULL;
    uv_mutex_lock(&self->lock);
    for (;;) {
        *removed = find_queued(self, number);
        active = find_in(&self->shares.running, number);
        active = active ? active : find_in(&self->ending, number);
        double left = deadline - monotonic_seconds();
        if (active && active->stop < why) {
            active->stop = why;
            active->order.is_given = true;
            snprintf(active->order.actor, sizeof active->order.actor, "%s", actor);
        }
        if (!active || left <= 0)
            break;
        uv_cond_timedwait(&self->settled, &self->lock, (uint64_t)(1e9 * left));
    }
    if (*removed) {
        remove_from(&(*removed)->account->queue, *removed);
        (*removed)->account->tasks--;
        stop_keeping(self, *removed);
        uv_cond_signal(&self->can_start);
    }
    uv_mutex_unlock(&self->lock);
    return !active;
}

struct stop_order scheduler_order_for(struct scheduler *self, const struct task *task)
{
    uv_mutex_lock(&self->lock);
    struct stop_order order = task->order;
    uv_mutex_unlock(&self->lock);
    return order;
}

bool scheduler_is_deleting(struct scheduler *self, const struct task *task)
{
    uv_mutex_lock(&self->lock);
    bool is_deleting = task->stop == STOP_TO_DELETE;
    uv_mutex_unlock(&self->lock);
    return is_deleting;
}

void scheduler_stop(struct scheduler *self)
{
    uv_mutex_lock(&self->lock);
    self->stopping = true;
    uv_cond_broadcast(&self->can_start);
    uv_mutex_unlock(&self->lock);
}

struct load scheduler_load(struct scheduler *self, const char *member)
{
    struct load load = {0};
    uv_mutex_lock(&self->lock);
    for (const struct account *account = &self->shares.accounts; account; account = account->next) {
        if (member && strcmp(account->member, member) != 0)
            continue;
        load.running += account->running;
        load.queued += account->queue.count;
        load.threads += account->threads;
        load.core_seconds += account->core_seconds;
    }
    uv_mutex_unlock(&self->lock);
    return load;
}

void scheduler_put_up(struct scheduler *self, struct task *task, struct notice *notice,
                      const struct activity *activity)
{
    uv_mutex_lock(&self->lock);
    if (strcmp(activity->name, notice->activity.name) != 0)
        notice->since = monotonic_seconds();
    notice->activity = *activity;
    task->notice = notice;
    uv_mutex_unlock(&self->lock);
}

bool scheduler_read_notice(struct scheduler *self, int64_t number, struct notice *notice)
{
    uv_mutex_lock(&self->lock);
    const struct task *running = find_in(&self->shares.running, number),
                      *ending = find_in(&self->ending, number);
    if (running)
        *notice = running->notice
                      ? *running->notice
                      : (struct notice){.activity.name = "loading", .since = running->claimed_at};
    else if (ending)
        *notice = (struct notice){.activity.name = "saving", .since = ending->released_at};
    uv_mutex_unlock(&self->lock);
    return running || ending;
}

const char *scheduler_wait_reason(struct scheduler *self, const struct job *job)
{
    uv_mutex_lock(&self->lock);
    const struct account *account = account_of(self, member_of(job));
    const char *reason =
        self->ending.count >= MOST_ENDING
            ? "No job starts until the daemon can write to its disk."
            : shares_wait_reason(&self->shares, account, job->number, job->priority);
    uv_mutex_unlock(&self->lock);
    return reason;
}
