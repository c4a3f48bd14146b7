/* Chooses the first step sizes, a bounded piece at a time. It is never saved: a restored solve goes
 * through it again. */
#ifndef SADDLE_FIRST_ORDER_SETUP_H
#define SADDLE_FIRST_ORDER_SETUP_H

#include "first_order/driver.h"
#include "first_order/norm_estimate.h"

/* Begins zeroed, but for `skips_search`. */
struct setup {
    enum {
        SETUP_SCALING,
        SETUP_STEP,
        SETUP_WEIGHT_SEARCH,
        SETUP_DONE
    } stage;
    bool skips_search; /* the primal weight will come from a checkpoint */
    int passes;
    struct norm_estimate norm;
    int weight_trial;
    double best_weight_error;
};

/* When it is done, the anchor is at the starting point. False if out of memory. */
bool setup_advance(struct setup *setup, struct driver *driver);

#endif
