#include "solve/head_start.h"

#include "barrier/barrier.h"

static bool is_worthwhile(const struct schedule *schedule, const struct phase_context *context)
{
    return schedule->phase == COLD_SIMPLEX && context->turn.is_share &&
           threads_for(context->threads, (int64_t)schedule->size.entries) > 1 &&
           !schedule->contenders[BARRIER].has_begun &&
           forecast_of(schedule, context, BARRIER).work < INFINITY;
}

static void *work(void *argument)
{
    struct head_start *self = argument;
    while (self->event == SADDLE_EVENT_WORKING && self->may_work)
        self->event = barrier_order_early(self->barrier, self->most_work);
    return NULL;
}

static void ask_for_memory(struct head_start *self, struct lp_size size,
                           const struct phase_context *context)
{
    int64_t bytes =
        saddle_memory_estimate((int64_t)size.rows, (int64_t)size.columns, (int64_t)size.entries);
    self->bytes = context->memory.wanted + bytes <= context->memory.most ? bytes : 0;
}

int head_start_resume(struct head_start *self, const struct schedule *schedule,
                      struct phase_context *context, const struct reduced_model *reduced)
{
    if (schedule->phase != BARRIER && schedule->phase != COLD_SIMPLEX && !context->turn.is_share)
        head_start_free(self);
    /* The simplex method's own memory goes first. */
    if (!is_worthwhile(schedule, context) || context->memory.wanted == 0)
        return 0;
    if (self->bytes == 0) {
        ask_for_memory(self, schedule->size, context);
        return 0;
    }
    if (!self->barrier) {
        struct phase_input input = reduced_model_input(reduced, context);
        self->barrier = barrier_phase.create(context, &input);
        self->event = self->barrier ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
        self->most_work = (double)context->turn.most_work;
    }
    self->may_work = true;
    self->has_thread = self->has_thread && pthread_tryjoin_np(self->thread, NULL) != 0;
    if (!self->has_thread && self->event == SADDLE_EVENT_WORKING)
        self->has_thread = pthread_create(&self->thread, NULL, work, self) == 0;
    return self->has_thread;
}

void head_start_pause(struct head_start *self)
{
    self->may_work = false;
}

void *head_start_take(struct head_start *self)
{
    if (self->has_thread)
        pthread_join(self->thread, NULL);
    void *barrier = self->barrier;
    self->barrier = NULL;
    self->bytes = 0;
    self->has_thread = false;
    if (!barrier || self->event != SADDLE_EVENT_FAILED)
        return barrier;
    barrier_phase.free(barrier);
    return NULL;
}

void head_start_free(struct head_start *self)
{
    void *barrier = head_start_take(self);
    if (barrier)
        barrier_phase.free(barrier);
}
