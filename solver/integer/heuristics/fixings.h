/* Makes a neighbourhood: fixes integer columns in the order that its kind has given, and propagates
 * each, until few enough are free. One whose value would leave no point is passed over. Among
 * equals, those with the largest reduced costs at the root come first. */
#ifndef SADDLE_INTEGER_HEURISTICS_FIXINGS_H
#define SADDLE_INTEGER_HEURISTICS_FIXINGS_H

#include "integer/heuristics/neighbourhoods.h"

struct fixings {
    struct fixing *list;
    int32_t next, count;
    int32_t too_many; /* free columns */
};

/* False if out of memory. */
bool fixings_create(struct fixings *fixings, struct pool *pool,
                    struct choice_of_neighbourhood choice, struct surroundings around);
/* For a domain that began with the global bounds. Returns whether there is more to do. */
bool fixings_advance(struct fixings *fixings, struct domain *domain);

/* Gives a copy of the problem's model the bounds of the neighbourhood. */
void fixings_apply(const struct fixings *fixings, const struct domain *domain,
                   struct saddle_model *model);

#endif
