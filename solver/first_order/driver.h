/* The parts of the first-order phase, and what joins them: pricing, restarting and ending.
 * Functions that return bool give false only when memory runs out. */
#ifndef SADDLE_FIRST_ORDER_DRIVER_H
#define SADDLE_FIRST_ORDER_DRIVER_H

#include "first_order/convergence.h"
#include "first_order/primal_weight.h"
#include "first_order/ray_search.h"
#include "first_order/restart_rule.h"
#include "first_order/scaling.h"
#include "first_order/stepper.h"
#include "first_order/termination_check.h"
#include "first_order/working_set.h"

/* When things were last done. Saved as it is. */
struct cadence {
    int64_t iterations; /* this phase's own */
    int64_t work, priced_at_work, refitted_at_work;
    int64_t traced_at_iteration;
    uint64_t active_bounds; /* their hash */
};

struct driver {
    struct phase_context *context;
    const struct algorithm_options *options;
    const struct method *method;
    struct problem problem; /* the whole of the presolved LP; the points below are its */
    double step;

    struct iterate anchor;
    struct candidate_point current; /* the candidate that was priced last */
    enum candidate current_kind;
    /* Two views of the same scratch memory. Computing a normalized gap overwrites `spare`. */
    struct iterate spare;
    struct breakpoint *breakpoints;

    struct stepper stepper;
    struct scaling scaling;
    struct primal_weight weight;
    struct working_set working_set;
    struct restart_rule rule;
    struct ray_search rays;
    struct termination_check check;
    struct cadence cadence;
    struct convergence convergence;
    struct pool pool;
};

static inline int threads_of(const struct driver *driver)
{
    return driver->context->threads;
}

/* What else takes time, in iterations on the whole problem. */
enum {
    COST_OF_SETUP = 120,
    COST_OF_REBUILD = 25,
    COST_OF_RESTART = 8,
    COST_OF_PRICING = 3
};

/* The vector kernels do several entries in the time of one unit of a turn's work, and fewer if
 * those of a whole iteration do not fit in a processor's cache. */
static inline double work_of_entries(double entries, double of_iteration)
{
    return entries / (of_iteration < 3e6 ? 4 : 2.5);
}

static inline void charge_turn(struct driver *driver, int64_t entries)
{
    int64_t work = (int64_t)work_of_entries((double)entries, (double)driver->problem.work);
    driver->context->turn.work += work;
    driver->convergence.work += (double)work;
}

static inline struct metric whole_metric(const struct driver *driver)
{
    return (struct metric){driver->scaling.scales, driver->weight.value, driver->step};
}

/* Lays out the problem. Free the driver either way. */
bool driver_create(struct driver *driver, struct phase_context *context,
                   const struct phase_input *input);
void driver_free(struct driver *driver);

/* Prices `current` as it is. */
void price_current(struct driver *driver);
/* Makes one of the stepper's candidates `current`, and prices it. */
void price_candidate(struct driver *driver, enum candidate which);
/* The normalized duality gap of `current`, within its distance from the anchor. */
double gap_of_current(struct driver *driver);
struct ray_workspace ray_workspace_of(struct driver *driver);
/* The status that `current` establishes, or SADDLE_IN_PROGRESS. */
enum saddle_status status_of_current(struct driver *driver, bool seek_rays);
void trace_current(struct driver *driver, double normalized_gap);
/* Leaves the best point in the answer. Returns SADDLE_EVENT_DONE. */
enum saddle_event driver_finish(struct driver *driver, enum saddle_status status);

#endif
