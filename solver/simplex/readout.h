/* Reads points, bases and rays off a tableau, in the units of the LP that its form was made from.
 */
#ifndef SADDLE_SIMPLEX_READOUT_H
#define SADDLE_SIMPLEX_READOUT_H

#include "simplex/tableau.h"
#include "verdict/ray.h"

/* Holds what was read last. */
struct readout {
    struct iterate iterate; /* without activities */
    uint8_t *statuses;      /* by variable, of enum saddle_basis_status */
    bool is_of_model;       /* the form is the user's model, and needs no postsolve */
};

/* Tell success by `pool->failed`. */
void readout_create(struct readout *readout, struct pool *pool, const struct standard_form *form,
                    bool is_of_model);

struct reduced_point read_point(struct readout *readout, const struct tableau *tableau);
/* With its basis. If it `snaps`, values and multipliers that are very near a bound or 0 get it. */
struct reduced_point read_vertex(struct readout *readout, const struct tableau *tableau,
                                 bool snaps);

/* Offers the answer the ray that a step has found for its candidate. */
bool proves_ray(struct readout *readout, const struct tableau *tableau, enum ray_kind kind,
                int32_t candidate, struct answer *answer);

#endif
