/* On a model with no optimum, the barrier's steps grow along a ray. */
#ifndef SADDLE_BARRIER_DIVERGENCE_H
#define SADDLE_BARRIER_DIVERGENCE_H

#include "barrier/interior.h"
#include "verdict/ray.h"

/* Whether half of a step is so nearly a ray that it is worth offering to the answer. */
bool resembles_ray(const struct interior *interior, enum ray_kind kind, struct point direction);
/* Offers it, without its smallest elements. `scratch` is a point of the form, with reduced costs.
 */
bool step_proves_ray(const struct interior *interior, enum ray_kind kind, struct point direction,
                     struct iterate *scratch, struct answer *answer);

#endif
