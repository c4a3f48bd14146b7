/* Tests each row, or each column, beside its own numbers. The default criterion and the test of a
 * vertex differ in what counts as a miss, and in how much of one they allow. */
#ifndef SADDLE_VERDICT_MISSES_H
#define SADDLE_VERDICT_MISSES_H

#include "verdict/answer.h"

/* A violation as a share of its line's own numbers. */
struct miss {
    double share;
    bool may_be_noise; /* the line's bound or cost is 0 */
};

/* All require an evaluated point, with the sums of user_matrix_terms in `terms`. */

/* Of a row whose activity should be `target`. The allowance for rounding is taken into account. */
static inline struct miss miss_of_activity(const struct answer *answer, int32_t i, double target)
{
    double violation = fabs(answer->iterate.activities[i] - target);
    double allowance = answer->has_moved ? answer->allowance.rows[i] : 0;
    if (violation <= allowance)
        return (struct miss){0};
    return (struct miss){violation / (fabs(target) + answer->terms.y[i]),
                         fabs(target) <= allowance};
}

/* Of a column whose reduced cost should be 0, and is not. */
static inline struct miss miss_of_reduced_cost(const struct answer *answer, int32_t j)
{
    double cost = answer->lp.cost[j];
    return (struct miss){fabs(answer->iterate.reduced_costs[j]) / (fabs(cost) + answer->terms.x[j]),
                         cost == 0};
}

typedef struct miss miss_of_line(const struct answer *answer, int32_t line);

/* Whether no row, or no column, misses by more than `share`. One that may be noise also passes if
 * its miss times its significance (significance.h) is at most `share_of_noise`. */
bool lines_hold(struct answer *answer, bool rows, miss_of_line *miss_of, double share,
                double share_of_noise);

#endif
