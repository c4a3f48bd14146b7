#include "server/jobs/shares.h"

#include <math.h>

/* A job that has never run gets its turn after this share of a time slice. */
#define NEWCOMER_SLICE 0.05
/* A turn lasts this many times its set-up, which the next may have to repeat. Jobs that take turns
 * within an account are in no hurry, and use the second number. */
#define TURN_PER_SETUP 2.0
#define SLICE_PER_SETUP 10.0
/* Between accounts, in seconds: the shortest turn, and the lead in use at which a core changes
 * hands. */
#define SHORTEST_TURN 0.5
#define LEAD 2.0
/* A job that must set up again first waits until it is owed this many set-ups. Its turn is then
 * that long at nobody's expense, and most of it goes into steps. */
#define LEAD_PER_SETUP 5.0

void shares_count(struct shares *self, double now)
{
    double seconds = now - self->counted_at;
    self->counted_at = now;
    for (struct account *account = &self->accounts; account; account = account->next) {
        account->core_seconds += account->threads * seconds;
        account->used += account->threads * seconds;
    }
}

void shares_welcome(struct shares *self, struct account *account)
{
    double least = INFINITY;
    for (const struct account *other = &self->accounts; other; other = other->next)
        least = other->tasks > 0 ? fmin(least, other->used) : least;
    account->used = isinf(least) ? 0 : least;
}

static bool is_poorer(const struct account *one, const struct account *other)
{
    return one->threads != other->threads ? one->threads < other->threads : one->used < other->used;
}

/* Whether a core is to go from one account to the other. */
static bool is_ahead(const struct account *one, const struct account *other, double lead)
{
    return one->threads > other->threads + 1 ||
           (one->threads > other->threads && one->used >= other->used + lead);
}

static bool can_use_thread(const struct task *task)
{
    return task->threads < task->most_threads &&
           task->account->threads < task->account->most_threads;
}

static struct task *neediest(const struct shares *self)
{
    struct task *best = NULL;
    for (struct task *task = self->running.first; task; task = task->next)
        if (can_use_thread(task) &&
            (!best || (task->account == best->account ? task->threads < best->threads
                                                      : is_poorer(task->account, best->account))))
            best = task;
    return best;
}

void shares_deal(struct shares *self, double now)
{
    shares_count(self, now);
    self->dealt_at = now;
    for (struct account *account = &self->accounts; account; account = account->next)
        account->running = account->ranks = account->threads = 0;
    for (struct task *task = self->running.first; task; task = task->next) {
        task->threads = 1;
        task->account->threads++;
        task->account->running++;
        task->account->ranks += task->ranks;
    }
    struct task *task;
    for (int left = self->cores - self->running.count; left > 0 && (task = neediest(self));
         left--) {
        task->threads++;
        task->account->threads++;
    }
}

static int64_t memory_of_running(const struct shares *self)
{
    int64_t memory = 0;
    for (const struct task *task = self->running.first; task; task = task->next)
        memory += task_memory(task);
    return memory;
}

int64_t shares_memory_in_use(const struct shares *self)
{
    return memory_of_running(self) + loans_taken(&self->loans);
}

/* On every worker at once, such tasks would fit in what loans always leave. */
static bool is_small(const struct shares *self, const struct task *task)
{
    return task_memory(task) <= reserve_beside(self->memory) / self->workers;
}

bool shares_have_room(const struct shares *self, const struct task *waiting)
{
    bool goes_first = self->loans.went_last || is_small(self, waiting);
    int64_t spoken_for =
        shares_memory_in_use(self) + (goes_first ? 0 : loans_awaited(&self->loans));
    return self->running.count < self->workers &&
           (spoken_for == 0 || spoken_for + task_memory(waiting) <= self->memory);
}

/* Whether its next task would lack memory even if every other made way. */
static bool waits_for_loans(const struct shares *self, const struct account *account)
{
    int64_t taken = loans_taken(&self->loans);
    return account->queue.first && taken > 0 &&
           taken + task_memory(account->queue.first) > self->memory;
}

static bool is_at_quota(const struct account *account)
{
    return account->running > 0 &&
           account->ranks + account->queue.first->ranks > account->most_threads;
}

/* Whether its next task would take a thread that another account's task has a better claim to. */
static bool has_its_share(const struct shares *self, const struct account *account)
{
    int threads = 0;
    bool would_take = false;
    if (account->running == 0 || account->threads > account->running)
        return false;
    for (const struct task *task = self->running.first; task; task = task->next) {
        threads += task->threads;
        if (task->threads > 1 && (task->priority < account->queue.first->priority ||
                                  is_ahead(task->account, account, LEAD)))
            return false;
        would_take |= task->threads > 1;
    }
    return would_take && threads >= self->cores;
}

static bool may_start(const struct shares *self, const struct account *account)
{
    return account->queue.first && !is_at_quota(account) && !has_its_share(self, account) &&
           !waits_for_loans(self, account);
}

struct task *shares_next(const struct shares *self)
{
    struct task *best = NULL;
    for (const struct account *account = &self->accounts; account; account = account->next) {
        struct task *task = account->queue.first;
        if (may_start(self, account) &&
            (!best || (task->priority != best->priority ? task->priority > best->priority
                                                        : is_poorer(account, best->account))))
            best = task;
    }
    return best;
}

struct spare_memory shares_spare_memory(const struct shares *self)
{
    struct spare_memory spare = {self->memory - memory_of_running(self),
                                 loans_wait_for_each_other(&self->loans)};
    const struct task *next = self->loans.went_last ? shares_next(self) : NULL;
    if (next && shares_have_room(self, next))
        spare.free -= task_memory(next);
    for (const struct account *account = &self->accounts; account; account = account->next)
        spare.is_missed |= waits_for_loans(self, account);
    return spare;
}

/* By the lower priority, and then by the richer account. */
static bool makes_way_before(const struct task *task, const struct task *other)
{
    return task->priority != other->priority ? task->priority < other->priority
                                             : is_poorer(other->account, task->account);
}

/* The first to make way, of the running tasks of an account or of all. Among equals, it is the one
 * that has run longest. */
static const struct task *victim_in(const struct shares *self, const struct account *account)
{
    const struct task *victim = NULL;
    for (const struct task *task = self->running.first; task; task = task->next)
        if ((!account || task->account == account) && (!victim || makes_way_before(task, victim)))
            victim = task;
    return victim;
}

/* A running task, and how long its turn and its set-up have taken. */
struct holder {
    const struct task *task;
    double seconds, setup_seconds;
};

static bool has_had_turn(struct holder holder, double least)
{
    return holder.seconds >= fmax(least, TURN_PER_SETUP * holder.setup_seconds);
}

static bool yields_to_loan(const struct shares *self, struct holder holder)
{
    int64_t awaited = loans_awaited(&self->loans);
    if (awaited == 0 || shares_memory_in_use(self) + awaited <= self->memory ||
        is_small(self, holder.task))
        return false;
    for (const struct task *other = self->running.first; other; other = other->next)
        if (!is_small(self, other) && makes_way_before(other, holder.task))
            return false;
    return has_had_turn(holder, LEAD);
}

static double lead_for(const struct task *waiting)
{
    if (!waiting->has_run)
        return 0;
    return waiting->engine ? LEAD : fmax(LEAD, LEAD_PER_SETUP * waiting->setup_seconds);
}

/* Any equal of the victim will do, so nobody waits for a long step while a short one is at hand. */
static bool yields_to_other_account(const struct shares *self, struct holder holder)
{
    const struct task *task = holder.task, *waiting = shares_next(self);
    if (!waiting || waiting->account == task->account || waiting->priority < task->priority ||
        shares_have_room(self, waiting) || makes_way_before(victim_in(self, NULL), task))
        return false;
    return waiting->priority > task->priority ||
           (is_ahead(task->account, waiting->account, lead_for(waiting)) &&
            has_had_turn(holder, fmin(SHORTEST_TURN, NEWCOMER_SLICE * self->time_slice)));
}

/* Dealing cannot take a task's only thread. */
static bool yields_to_wider_task(const struct shares *self, struct holder holder)
{
    const struct account *own = holder.task->account;
    if (own->running == 1 || own->threads > own->running)
        return false;
    for (const struct task *other = self->running.first; other; other = other->next)
        if (can_use_thread(other) && other->priority >= holder.task->priority &&
            is_ahead(own, other->account, LEAD))
            return has_had_turn(holder, SHORTEST_TURN);
    return false;
}

static bool yields_within_account(const struct shares *self, struct holder holder)
{
    const struct task *task = holder.task, *waiting = task->account->queue.first;
    if (!waiting || waiting->priority < task->priority ||
        (may_start(self, task->account) &&
         (shares_have_room(self, waiting) || victim_in(self, NULL)->priority < task->priority)))
        return false;
    return waiting->priority > task->priority ||
           has_had_turn(holder, waiting->has_run
                                    ? fmax(self->time_slice, SLICE_PER_SETUP * holder.setup_seconds)
                                    : NEWCOMER_SLICE * self->time_slice);
}

bool shares_must_yield(const struct shares *self, const struct task *task, double setup_seconds,
                       double now)
{
    const struct account *own = task->account;
    struct holder holder = {task, now - task->claimed_at, setup_seconds};
    for (const struct task *other = self->running.first; other; other = other->next)
        if (other->stop != KEEP_GOING)
            return false;
    bool is_over_quota = own->running > 1 && own->ranks > own->most_threads;
    return yields_to_other_account(self, holder) || yields_to_loan(self, holder) ||
           (victim_in(self, own) == task && (is_over_quota || yields_to_wider_task(self, holder) ||
                                             yields_within_account(self, holder)));
}

const char *shares_wait_reason(const struct shares *self, const struct account *account,
                               int64_t number, int64_t priority)
{
    const struct task *first = account->queue.first, *next = shares_next(self),
                      *victim = victim_in(self, NULL);
    for (const struct task *task = self->running.first; task; task = task->next)
        if (task->number == number)
            return "It is starting.";
    if (first && is_at_quota(account))
        return "Its owner's running jobs use all the threads that the owner's quota allows.";
    if (waits_for_loans(self, account) || (first && loans_awaited(&self->loans) > 0))
        return "Requests on large models need the memory first.";
    if (next && (next->priority > priority ||
                 (victim && victim->priority > priority && !shares_have_room(self, next))))
        return "Jobs of a higher priority come first.";
    if (first && account->running > 0 && account->running < self->running.count)
        return "Its owner's running jobs have the owner's share of the cores, and take turns with "
               "it.";
    if (!next || shares_have_room(self, next))
        return "It is starting.";
    if (self->running.count < self->workers)
        return "The running jobs leave too little memory for the next one.";
    return next->number == number ? "Every worker is busy, and it is the next to get one."
                                  : "Every worker is busy, and other jobs are ahead of it.";
}
