/* How a search has a whole LP solved, by any of the phases. That is an ordinary solve, which lies
 * above this folder, so its functions are passed in. */
#ifndef SADDLE_INTEGER_LP_SOLVER_H
#define SADDLE_INTEGER_LP_SOLVER_H

#include "support/options.h"
#include "support/saved_bytes.h"

/* What may change between two advances. */
struct resources {
    int threads;
    int64_t memory; /* beyond saddle_memory_estimate */
    int64_t iteration_limit, node_limit;
};

/* What an advance has done. */
struct activity_report {
    enum saddle_event event;
    enum saddle_standing standing;
    const char *name;      /* see saddle_solver_activity */
    int32_t phase, reason; /* for the log */
    int64_t iterations, work, memory;
};

struct lp_solver {
    /* Solves the relaxation, without limits. It goes on from the checkpoint, if that has any bytes.
     * NULL if out of memory. */
    struct saddle_solver *(*create)(const struct saddle_model *model,
                                    const struct saddle_options *options,
                                    struct saddle_span checkpoint);
    struct activity_report (*advance)(struct saddle_solver *solver, struct resources resources);
    struct saddle_result *(*result)(struct saddle_solver *solver, struct saddle_error *error);
    /* Leaves the bytes as they are if there is nothing to save yet. False if out of memory. */
    bool (*save)(struct saddle_solver *solver, struct saved_bytes *checkpoint);
    void (*free)(struct saddle_solver *solver);
};

#endif
