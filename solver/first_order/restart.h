/* What changes from one epoch to the next: the anchor, the step sizes and the working set.
 * Each function gives false only when memory runs out. */
#ifndef SADDLE_FIRST_ORDER_RESTART_H
#define SADDLE_FIRST_ORDER_RESTART_H

#include "first_order/driver.h"

enum restart_cause {
    RESTART_BY_RULE,
    RESTART_TO_WIDEN /* the working set leaves out lines that need to move */
};

/* Builds the working set and the scales, and starts the stepper at the anchor. */
bool begin_epoch(struct driver *driver);
/* Forgets all progress, and begins the first epoch at `current`. */
bool begin_search(struct driver *driver);
/* Drops the costs, and begins a search from the origin. See termination_check.h. */
bool begin_feasibility_search(struct driver *driver);
void drop_costs(struct driver *driver);
/* Makes `current` the anchor, after adapting what the options let adapt. */
bool restart(struct driver *driver, enum restart_cause cause);

#endif
