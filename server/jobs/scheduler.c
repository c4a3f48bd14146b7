#include "server/jobs/scheduler.h"

#include "server/support/clock.h"

#include <math.h>
#include <stdlib.h>

/* With this many outcomes unwritten, no job starts: the disk is failing, and they fill memory. */
enum {
    MOST_ENDING = 64
};
/* A job that has never run gets its turn after this share of a time slice. A turn also lasts this
 * many times the set-up, which every turn repeats. */
#define NEWCOMER_SLICE 0.05
#define TURN_PER_SETUP 10.0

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

void task_free(struct task *task)
{
    if (task)
        saddle_model_free(task->model);
    free(task);
}

void scheduler_init(struct scheduler *self)
{
    uv_mutex_init(&self->lock);
    uv_cond_init(&self->can_start);
    uv_cond_init(&self->settled);
}

void scheduler_free(struct scheduler *self)
{
    struct task_list *lists[] = {&self->queue, &self->ending};
    for (int k = 0; k < 2; k++) {
        for (struct task *task = lists[k]->first, *next; task; task = next) {
            next = task->next;
            task_free(task);
        }
    }
}

static void enqueue(struct scheduler *self, struct task *task)
{
    struct task *previous = self->queue.last;
    while (previous && previous->priority < task->priority)
        previous = previous->previous;
    task->stop = KEEP_GOING;
    insert_after(&self->queue, previous, task);
    uv_cond_signal(&self->can_start);
}

static int64_t memory_in_use(const struct scheduler *self)
{
    int64_t memory = 0;
    for (const struct task *task = self->running.first; task; task = task->next)
        memory += task->memory + task->factor_memory;
    return memory;
}

static bool has_room_for(const struct scheduler *self, const struct task *waiting)
{
    int64_t memory = memory_in_use(self) + waiting->memory + waiting->factor_memory;
    return self->running.count == 0 ||
           (self->running.count < self->workers && memory <= self->memory);
}

void scheduler_add(struct scheduler *self, struct task *task)
{
    uv_mutex_lock(&self->lock);
    struct saddle_model *unwanted = NULL;
    if (self->queue.first || !has_room_for(self, task) || task->ranks > 1) {
        unwanted = task->model;
        task->model = NULL;
    }
    enqueue(self, task);
    uv_mutex_unlock(&self->lock);
    saddle_model_free(unwanted);
}

/* Deals the cores out one at a time, to those that can use more. */
static void share_cores(struct scheduler *self)
{
    int left = self->cores;
    for (struct task *task = self->running.first; task; task = task->next)
        task->threads = 0;
    for (int before = -1; left > 0 && left != before;) {
        before = left;
        for (struct task *task = self->running.first; task && left > 0; task = task->next) {
            bool can_use = task->threads < task->most_threads;
            task->threads += can_use;
            left -= can_use;
        }
    }
}

struct task *scheduler_claim(struct scheduler *self)
{
    uv_mutex_lock(&self->lock);
    while (!self->stopping && !(self->queue.first && self->ending.count < MOST_ENDING &&
                                has_room_for(self, self->queue.first)))
        uv_cond_wait(&self->can_start, &self->lock);
    struct task *task = self->stopping ? NULL : self->queue.first;
    if (task) {
        remove_from(&self->queue, task);
        insert_after(&self->running, self->running.last, task);
        task->claimed_at = monotonic_seconds();
        share_cores(self);
        uv_cond_signal(&self->can_start);
    }
    uv_mutex_unlock(&self->lock);
    return task;
}

/* One task yields at a time: of those with the lowest priority, the one that has run longest. */
static bool must_yield(const struct scheduler *self, const struct task *task, double setup_seconds)
{
    const struct task *waiting = self->queue.first, *victim = self->running.first;
    if (!waiting || waiting->priority < task->priority || setup_seconds < 0 ||
        has_room_for(self, waiting))
        return false;
    for (const struct task *other = self->running.first; other; other = other->next) {
        if (other->stop != KEEP_GOING)
            return false;
        victim = other->priority < victim->priority ? other : victim;
    }
    double slice = self->time_slice * (waiting->has_run ? 1 : NEWCOMER_SLICE);
    double turn = fmax(slice, setup_seconds * (waiting->has_run ? TURN_PER_SETUP : 2));
    return victim == task &&
           (waiting->priority > task->priority || monotonic_seconds() - task->claimed_at >= turn);
}

enum stop scheduler_poll(struct scheduler *self, struct task *task, double setup_seconds,
                         int *threads)
{
    uv_mutex_lock(&self->lock);
    if (task->stop == KEEP_GOING)
        task->stop = self->stopping                          ? STOP_TO_SHUT_DOWN
                     : must_yield(self, task, setup_seconds) ? STOP_TO_YIELD
                                                             : KEEP_GOING;
    enum stop stop = task->stop;
    *threads = task->threads;
    uv_mutex_unlock(&self->lock);
    return stop;
}

bool scheduler_admit_factor(struct scheduler *self, struct task *task, int64_t bytes)
{
    uv_mutex_lock(&self->lock);
    bool grows = bytes > task->factor_memory;
    task->factor_memory = bytes;
    bool fits = !grows || self->running.count == 1 || memory_in_use(self) <= self->memory;
    uv_cond_signal(&self->can_start);
    uv_mutex_unlock(&self->lock);
    return fits;
}

void scheduler_release(struct scheduler *self, struct task *task)
{
    uv_mutex_lock(&self->lock);
    remove_from(&self->running, task);
    insert_after(&self->ending, self->ending.last, task);
    task->has_run = true;
    task->inherited = false;
    share_cores(self);
    uv_cond_signal(&self->can_start);
    uv_mutex_unlock(&self->lock);
}

void scheduler_settle(struct scheduler *self, struct task *task, bool queue_again)
{
    uv_mutex_lock(&self->lock);
    remove_from(&self->ending, task);
    if (queue_again)
        enqueue(self, task);
    else
        task_free(task);
    uv_cond_signal(&self->can_start);
    uv_cond_broadcast(&self->settled);
    uv_mutex_unlock(&self->lock);
}

bool scheduler_withdraw(struct scheduler *self, int64_t number, enum stop why, double seconds,
                        struct task **removed)
{
    double deadline = monotonic_seconds() + seconds;
    struct task *active = NULL;
    uv_mutex_lock(&self->lock);
    for (;;) {
        *removed = find_in(&self->queue, number);
        active = find_in(&self->running, number);
        active = active ? active : find_in(&self->ending, number);
        double left = deadline - monotonic_seconds();
        if (active && active->stop < why)
            active->stop = why;
        if (!active || left <= 0)
            break;
        uv_cond_timedwait(&self->settled, &self->lock, (uint64_t)(1e9 * left));
    }
    if (*removed) {
        remove_from(&self->queue, *removed);
        uv_cond_signal(&self->can_start);
    }
    uv_mutex_unlock(&self->lock);
    return !active;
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

struct load scheduler_load(struct scheduler *self)
{
    uv_mutex_lock(&self->lock);
    struct load load = {self->running.count, self->queue.count, 0};
    for (const struct task *task = self->running.first; task; task = task->next)
        load.threads += task->threads;
    uv_mutex_unlock(&self->lock);
    return load;
}
