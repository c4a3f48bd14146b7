/* Takes a model with integers to the smaller and tighter minimisation that a search works on, a
 * bounded piece at a time, and maps points between the two.
 *
 * A pass is tightening.h, and then the LP's presolve, which keeps integers whole, and then a
 * compact copy of what is left. Passes are repeated while they pay. The reduced model's offset is
 * what presolve has moved out of the objective. The given model's own is left out. */
#ifndef SADDLE_INTEGER_PRESOLVE_REDUCTION_H
#define SADDLE_INTEGER_PRESOLVE_REDUCTION_H

#include "presolve/presolve.h"

enum {
    MOST_REDUCTION_PASSES = 8
};

struct reduction {
    const struct saddle_model *given;
    struct saddle_model *model;
    bool is_done, is_infeasible;
    double *witness; /* for `model`, or NULL */

    struct reduction_pass {
        struct presolve *presolve;
        int32_t rows, columns;  /* before it */
        int32_t kept, *origins; /* the columns after it, and where each was */
    } passes[MOST_REDUCTION_PASSES];
    int pass_count;
    bool is_in_pass, has_paid;
    struct pool of_pass; /* what its presolve refers to */

    struct point scratch;
    double *spare_columns;
    struct pool pool;
};

/* The model must outlive it, and the witness may be NULL. Without `presolves` it only copies. False
 * if out of memory; free it either way. */
bool reduction_create(struct reduction *reduction, const struct saddle_model *model, bool presolves,
                      const double *witness);
/* False if out of memory. */
bool reduction_advance(struct reduction *reduction);
void reduction_free(struct reduction *reduction);

/* Each gives a point that lasts until the next call of either. A feasible point of the reduced
 * model gives one of the given model, with the same objective. The reverse need not hold. */
double *reduction_postsolve(struct reduction *reduction, const double *reduced);
double *reduction_forward(struct reduction *reduction, const double *given);

#endif
