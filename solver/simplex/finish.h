/* Turns what the pivots report into a verdict on the user's model, or else sends them on.
 *
 * The two tests give SADDLE_IN_PROGRESS if the pivots are to go on. Otherwise they leave their
 * point in the answer, with the basis or the ray, and the caller concludes. */
#ifndef SADDLE_SIMPLEX_FINISH_H
#define SADDLE_SIMPLEX_FINISH_H

#include "simplex/readout.h"
#include "simplex/stages.h"

/* An optimal basis is taken on to tighter tolerances, by this factor at a time. It goes to the
 * second if a ray starts from an infeasible point. */
#define TIGHTENING 0.01
#define TIGHT_TOLERANCE 2e-13

struct finish {
    struct stages *stages;
    struct readout *readout;
    struct answer *answer;
    int threads;
};

static inline void tighten(struct stages *stages)
{
    stages_begin_round(stages, TIGHTENING * stages->tableau.numbers.tolerance);
}

/* The largest violation that the present tolerance lets pass. */
double largest_tolerated(const struct tableau *tableau);

/* For a form of the user's model, whose verdict alone says whether the basis is finished. If it is
 * not, the method goes on with the violations that it has let pass, for as long as there are any.
 * Gives SADDLE_OPTIMAL for an exact point, and otherwise SADDLE_NUMERICAL_ERROR. */
enum saddle_status test_vertex(struct finish finish, bool is_stuck);
/* With SADDLE_DUAL_INFEASIBLE, `*is_feasible` says whether the point is, but for rounding. */
enum saddle_status test_ray(struct finish finish, enum ray_kind kind, bool *is_feasible);

#endif
