/* Takes a model with integers to the smaller and tighter minimisation that a search works on, a
 * bounded piece at a time, and maps points between the two.
 *
 * A pass is tightening.h, and then the LP's presolve, which keeps integers whole, and then a
 * compact copy of what is left. Passes are repeated while they pay. Then come probing.h and
 * clique_merging.h, and if those have paid, more passes. Last comes survey.h. The reduced model's
 * offset is what presolve has moved out of the objective. The given model's own is left out. */
#ifndef SADDLE_INTEGER_PRESOLVE_REDUCTION_H
#define SADDLE_INTEGER_PRESOLVE_REDUCTION_H

#include "integer/presolve/probing.h"
#include "integer/presolve/survey.h"
#include "presolve/presolve.h"

enum presolve_effort {
    NO_PRESOLVE,
    BRIEF_PRESOLVE,
    FULL_PRESOLVE
};

struct reduction {
    const struct saddle_model *given;
    struct saddle_model *model;
    bool is_done, is_infeasible;
    struct survey survey; /* of `model`, once it is done */
    double *witness;      /* for `model`, or NULL */
    int64_t work;
    enum presolve_effort effort;

    struct reduction_pass {
        struct presolve *presolve;
        int32_t rows, columns;  /* before it */
        int32_t kept, *origins; /* the columns after it, and where each was */
    } *passes;
    int64_t pass_count, pass_capacity;
    int passes_left, probings_left;
    bool is_in_pass, has_paid;
    struct pool of_pass;     /* what its presolve refers to */
    struct probing *probing; /* while it runs */
    struct pool pool;
};

/* Room for a point on its way between the two models. */
struct passage {
    const struct reduction *reduction;
    struct point point;
    double *spare_columns;
};

/* The model must outlive it, and the witness may be NULL. False if out of memory; free it either
 * way.
 */
bool reduction_create(struct reduction *reduction, const struct saddle_model *model,
                      enum presolve_effort effort, const double *witness);
/* False if out of memory. */
bool reduction_advance(struct reduction *reduction, int threads);
/* Sets one that is done going again, after its model's bounds have been tightened. */
void reduction_resume(struct reduction *reduction);
void reduction_free(struct reduction *reduction);

/* For a reduction that is done. Tell success by `pool->failed`. */
struct passage passage_create(struct pool *pool, const struct reduction *reduction);
/* Each gives a point that lasts until the next call of either. A feasible point of the reduced
 * model gives one of the given model, with the same objective. The reverse need not hold. */
double *passage_back(struct passage passage, const double *reduced);
double *passage_forward(struct passage passage, const double *given);

#endif
