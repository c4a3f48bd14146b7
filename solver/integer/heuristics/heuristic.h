/* What a heuristic is. It begins at a node whose relaxation is solved, and may change the domain
 * and begin solves as it likes. Its next step comes when the solve has ended, so a search can pause
 * in between. Afterwards the node is put back as it was.
 *
 * To add one, fill in the table in a file of its own, and list it in portfolio.c. */
#ifndef SADDLE_INTEGER_HEURISTICS_HEURISTIC_H
#define SADDLE_INTEGER_HEURISTICS_HEURISTIC_H

#include "integer/node/subproblem.h"

/* One run of a heuristic. The last part is its own, and begins zeroed. */
struct attempt {
    struct subproblem *subproblem;
    int variant;
    struct rounded_column {
        struct bound_change change;
        double cost;
    } *ranked;     /* scratch, with room for the integers */
    int32_t steps; /* before this one */

    int32_t position;
    int64_t trail_before_batch;
    int32_t batch; /* how many columns the last step has rounded */
    int32_t setbacks;
    int64_t solves, pivots; /* that have reached an optimum */
};

enum heuristic_step {
    HEURISTIC_GOES_ON,
    HEURISTIC_GIVES_UP,
    HEURISTIC_HAS_POINT /* in `trial`, whose integers are whole, if its other columns need not fit
                         */
};

struct heuristic {
    enum heuristic_step (*step)(struct attempt *attempt);
    int variant;
    bool needs_incumbent;
};

extern const struct heuristic ROUNDING_HEURISTIC, DIVE_BY_LOCKS, DIVE_BY_PSEUDOCOSTS,
    DIVE_BY_LENGTH, DIVE_TO_INCUMBENT;

#endif
