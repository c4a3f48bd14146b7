/* Learns a nogood from a dead end (Achterberg, 2007).
 *
 * The dead end is an inequality that the domain's bounds violate. Of the changes on the trail that
 * it involves, the small ones are left out for as long as it stays violated. The last of the others
 * is replaced by the changes that have implied it, and so on, until only one is left that is no
 * older than the last decision among them. Continuous columns are always replaced. */
#ifndef SADDLE_INTEGER_PROPAGATION_CONFLICT_ANALYSIS_H
#define SADDLE_INTEGER_PROPAGATION_CONFLICT_ANALYSIS_H

#include "integer/propagation/domain.h"

/* Within the domain, sum r_j x_j is at least `surplus` above what it can be at a better point. It
 * rests on no bound that the trail has given to a continuous column. */
struct refutation {
    const double *r;
    double surplus;
};

/* Each adds a nogood to the domain's, unless that would be too long, and says whether it has. The
 * first is for a domain that propagation has emptied. */
bool learn_from_propagation(struct domain *domain);
bool learn_from_refutation(struct domain *domain, struct refutation refutation);

#endif
