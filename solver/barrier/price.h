/* The work and the memory of the barrier method. */
#ifndef SADDLE_BARRIER_PRICE_H
#define SADDLE_BARRIER_PRICE_H

#include "barrier/blockers.h"
#include "linear/ldl/ordering.h"
#include "phase/forecast.h"

enum {
    TYPICAL_STEPS = 35 /* fewer are taken, but the blockers make each dearer than its price */
};

/* Saved as it is. */
struct barrier_price {
    double factor, direction; /* the work of each */
    double bytes;
};

struct barrier_price barrier_price_of(struct lp_size size, struct ldl_price ldl);
double work_of_step(struct barrier_price price, int solves);
struct allotment allotment_of_blockers(struct barrier_price price);
int worthwhile_correctors(struct barrier_price price);

/* Before the system is ordered, the forecast is hopeful: that of a factor with little fill. */
struct forecast forecast_from_size(struct outlook outlook);
/* Between two stages of the ordering, or after the last. */
struct forecast forecast_from_ordering(struct lp_size size, const struct ordering *ordering,
                                       double error);
struct forecast forecast_from_iterate(struct barrier_price price, double steps, double error);

#endif
