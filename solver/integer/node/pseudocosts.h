/* What branching on each column has done so far, as a forecast of what it will do. */
#ifndef SADDLE_INTEGER_NODE_PSEUDOCOSTS_H
#define SADDLE_INTEGER_NODE_PSEUDOCOSTS_H

#include "integer/propagation/nogoods.h"

/* Sums over the branches in one direction. Saved as it is. */
struct branch_history {
    double gain, solved; /* the objective's rise for each unit, and of how many branches */
    double inferences, branches, pruned;
};

struct pseudocosts {
    struct branch_history (*columns)[2]; /* the last is for all together */
    int32_t count;
    /* The first branches since the count was last cleared, for other walkers. */
    struct noted_branch {
        int32_t column, direction;
        struct branch_history branch;
    } *news;
    int32_t news_count;
};

/* Tell success by `pool->failed`. */
void pseudocosts_create(struct pseudocosts *pseudocosts, struct pool *pool, int32_t columns);

/* Adds a branch to the sums. */
void pseudocosts_note(struct pseudocosts *pseudocosts, int32_t column, enum direction direction,
                      struct branch_history branch);

void pseudocosts_take_news(struct pseudocosts *pseudocosts, const struct pseudocosts *source);

/* The rise to expect when the column is taken from `value` to a whole number. */
double expected_gain(const struct pseudocosts *pseudocosts, int32_t column,
                     enum direction direction, double value);
/* How good it is to branch on the column, given the gains down and up. It is mostly their product.
 * Where those tell little apart, nogoods, pruned branches and inferences decide. */
double branching_score(const struct pseudocosts *pseudocosts, const struct nogoods *nogoods,
                       int32_t column, const double gains[2]);

static inline double times_tried(const struct pseudocosts *pseudocosts, int32_t column,
                                 enum direction direction)
{
    return pseudocosts->columns[column][direction].solved;
}

static inline double distance_of_branch(enum direction direction, double value)
{
    return direction == UP ? ceil(value) - value : value - floor(value);
}

#endif
