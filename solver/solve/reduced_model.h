/* Takes the user's model to the LP that phases work on, a bounded piece at a time. */
#ifndef SADDLE_SOLVE_REDUCED_MODEL_H
#define SADDLE_SOLVE_REDUCED_MODEL_H

#include "phase/phase.h"

/* Begins zeroed. */
struct reduced_model {
    enum {
        REDUCTION_NOT_BEGUN,
        REDUCTION_HAS_UNITS,
        REDUCTION_UNDER_WAY,
        REDUCTION_DONE
    } stage;
    struct presolve *presolve; /* NULL if the options turn it off */
    struct sparse user_rows;
    struct point units;
    struct pool pool;
};

/* Estimates the units, or does one step of presolve. False if out of memory. */
bool reduced_model_advance(struct reduced_model *reduced, struct phase_context *context);
/* Once it is done, and until it is released. */
struct phase_input reduced_model_input(const struct reduced_model *reduced,
                                       const struct phase_context *context);
/* The user's model as it is, once there are units. */
struct phase_input whole_model_input(const struct reduced_model *reduced,
                                     const struct phase_context *context);
/* Frees all but what postsolve needs. */
void reduced_model_release(struct reduced_model *reduced);
void reduced_model_free(struct reduced_model *reduced);
/* After presolve: sets `has_ray` if propagating bounds proves the model infeasible. False if out of
 * memory. */
bool seek_proof_in_bounds(const struct reduced_model *reduced, struct answer *answer);

#endif
