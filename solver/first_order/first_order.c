#include "first_order/first_order.h"

#include "first_order/main_loop.h"
#include "first_order/restart.h"
#include "first_order/saved_state.h"
#include "first_order/setup.h"
#include "support/error.h"

#include <stdlib.h>

struct first_order {
    struct driver driver; /* first, for the benchmark of bandwidth */
    struct setup setup;
    struct suspect suspect_row, suspect_column;
    struct saddle_span saved;
    uint64_t fingerprint; /* 0 until needed */
    bool is_ready;
};

static void destroy(void *state)
{
    struct first_order *self = state;
    driver_free(&self->driver);
    free(self);
}

static void *create(struct phase_context *context, const struct phase_input *input)
{
    struct first_order *self = malloc(sizeof *self);
    if (!self)
        return NULL;
    *self = (struct first_order){.setup.skips_search = input->saved.size > 0,
                                 .suspect_row = input->suspect_row,
                                 .suspect_column = input->suspect_column,
                                 .saved = input->saved};
    if (driver_create(&self->driver, context, input))
        return self;
    destroy(self);
    return NULL;
}

/* The thread count may have changed since the last call. */
static struct driver *driver_of(struct first_order *self)
{
    self->driver.stepper.epoch.threads = threads_of(&self->driver);
    return &self->driver;
}

static uint64_t fingerprint_of(struct first_order *self)
{
    if (self->fingerprint == 0)
        self->fingerprint = state_fingerprint(&self->driver);
    return self->fingerprint;
}

static enum saddle_event start_from_anchor(struct first_order *self)
{
    struct driver *driver = &self->driver;
    point_copy(&driver->problem.lp, driver->current.iterate.point, driver->anchor.point,
               threads_of(driver));
    charge_turn(driver, COST_OF_SETUP * driver->problem.work);
    if (!begin_search(driver))
        return SADDLE_EVENT_FAILED;
    struct ray_workspace space = ray_workspace_of(driver);
    if (ray_search_tries_suspect(ROW_RAY, self->suspect_row, &space))
        return driver_finish(driver, SADDLE_PRIMAL_INFEASIBLE);
    if (ray_search_tries_suspect(COLUMN_RAY, self->suspect_column, &space) &&
        !begin_feasibility_search(driver))
        return SADDLE_EVENT_FAILED;
    enum saddle_status status = status_of_current(driver, false);
    if (status != SADDLE_IN_PROGRESS)
        return driver_finish(driver, status);
    /* A point that the solve goes on from is in the trace already, so it keeps its number. */
    struct saddle_progress *last = &driver->context->trace.last;
    bool goes_on = last->sequence > 0 && last->phase == SADDLE_PHASE_FIRST_ORDER;
    if (!goes_on && !trace_begins_epoch(&driver->context->trace))
        return SADDLE_EVENT_WORKING;
    last->sequence -= goes_on;
    trace_current(driver, gap_of_current(driver));
    return goes_on ? SADDLE_EVENT_PROGRESS : SADDLE_EVENT_RESTART;
}

static enum saddle_event start(struct first_order *self)
{
    bool restored = false;
    if (self->saved.size > 0 &&
        !(fingerprint_of(self) &&
          restore_state(&self->driver, self->fingerprint, self->saved, &restored)))
        return SADDLE_EVENT_FAILED;
    self->is_ready = true;
    return restored ? SADDLE_EVENT_WORKING : start_from_anchor(self);
}

static enum saddle_event set_up_or_iterate(struct first_order *self)
{
    struct driver *driver = driver_of(self);
    if (self->is_ready)
        return iterate(driver);
    if (self->setup.stage == SETUP_DONE)
        return start(self);
    return setup_advance(&self->setup, driver) ? SADDLE_EVENT_WORKING : SADDLE_EVENT_FAILED;
}

/* A method's factor is at most a fixed multiple of the matrix, and is reported once it is made. */
static enum saddle_event advance(void *state)
{
    struct driver *driver = &((struct first_order *)state)->driver;
    enum saddle_event event = set_up_or_iterate(state);
    if (driver->method->factor_bytes && driver->stepper.state)
        driver->context->memory.wanted = driver->method->factor_bytes(driver->stepper.state);
    return event;
}

static bool is_ready(const void *state)
{
    return ((const struct first_order *)state)->is_ready;
}

static void stop(void *state, enum saddle_status limit)
{
    driver_finish(driver_of(state), limit);
}

static struct reduced_point latest_point(void *state)
{
    struct driver *driver = driver_of(state);
    return (struct reduced_point){problem_embedding(&driver->problem),
                                  .iterate = &driver->current.iterate};
}

static void save(void *state, struct archive *archive)
{
    uint64_t fingerprint = fingerprint_of(state);
    if (fingerprint == 0)
        archive->failed = !out_of_memory(archive->error);
    save_state(driver_of(state), fingerprint, archive);
}

/* Nothing but a trial tells how it will do. A start saves a sixth for each digit that is right. */
static struct forecast first_forecast(struct outlook outlook)
{
    enum {
        TYPICAL_ITERATIONS = 4000,
        OVERHEAD_OF_ITERATION = 2000
    };
    double entries = 2 * work_of_pass(outlook.size) + OVERHEAD_OF_ITERATION;
    double iteration = work_of_entries(entries, entries);
    double share_left = clamp(1 + log10(outlook.error) / 6, 1.0 / 6, 1);
    return (struct forecast){TYPICAL_ITERATIONS * share_left * iteration,
                             COST_OF_SETUP * iteration};
}

const struct phase first_order_phase = {
    create, advance, is_ready, stop, latest_point, save, destroy, .first_forecast = first_forecast};
