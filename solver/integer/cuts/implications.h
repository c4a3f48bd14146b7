/* Probes the binaries that are fractional at the root, each at both its values. What a value
 * implies for another column is kept if the relaxation's solution violates it, and may serve as a
 * variable bound. A value that leaves no point is ruled out for good. */
#ifndef SADDLE_INTEGER_CUTS_IMPLICATIONS_H
#define SADDLE_INTEGER_CUTS_IMPLICATIONS_H

#include "integer/cuts/separation.h"

/* Returns whether it has tightened the domain. */
bool find_implications(struct separation *separation);

/* The implied bound where the premise holds, and the global one where it does not. Its factor is
 * not finite if there is no global one. */
struct variable_bound variable_bound_of(const struct separation *separation,
                                        struct implication implication);

#endif
