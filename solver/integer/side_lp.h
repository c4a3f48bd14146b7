/* The LPs that are solved on the user's own model, before and after a search. Each shares that
 * model's matrix. */
#ifndef SADDLE_INTEGER_SIDE_LP_H
#define SADDLE_INTEGER_SIDE_LP_H

#include "integer/lp_solver.h"
#include "support/memory.h"

/* Begins zeroed. */
struct side_lp {
    const struct lp_solver *lp_solver;
    struct saddle_model model;
    struct saddle_solver *solver; /* while it runs */
    struct saddle_result *result; /* once it has ended */
    struct pool pool;
};

struct side_lp_task {
    const struct saddle_model *model;
    const struct saddle_options *options; /* of the search; those of its root's LP are not used */
    const double *fixed_at;               /* for the integer columns, or NULL to relax them */
    bool drops_costs;
};

/* False if out of memory. */
bool side_lp_begin(struct side_lp *lp, const struct lp_solver *lp_solver, struct side_lp_task task);
struct activity_report side_lp_advance(struct side_lp *lp, struct resources resources);
/* Leaves it zeroed. */
void side_lp_free(struct side_lp *lp);

#endif
