/* Which heuristic runs when. Together they get a share of the search's work, which is larger while
 * they succeed. Within it, the turn goes to the one that has spent least for each of its successes.
 */
#ifndef SADDLE_INTEGER_HEURISTICS_PORTFOLIO_H
#define SADDLE_INTEGER_HEURISTICS_PORTFOLIO_H

#include "integer/heuristics/heuristic.h"

enum {
    HEURISTIC_COUNT = 5
};

struct portfolio {
    /* Saved as it is. */
    struct portfolio_record {
        struct {
            int64_t work, runs, successes;
        } of[HEURISTIC_COUNT];
        uint64_t tried; /* a bit for each that has run at this point of the relaxation */
    } record;

    /* The run that is under way. */
    int running;
    struct attempt attempt;
    struct rounded_column *ranked;
    enum {
        SEEKS_POINT,
        COMPLETES_POINT,
        COMPLETES_CAREFULLY
    } stage;
    int64_t began_at, most_work;
    int64_t finds_before;
};

/* Tell success by `pool->failed`. */
void portfolio_create(struct portfolio *portfolio, struct pool *pool, const struct mip *problem);
/* Begins a run from the node's point, if one is due.  */
bool portfolio_begin(struct portfolio *portfolio, struct subproblem *subproblem);
/* Returns false when the run has ended. */
bool portfolio_step(struct portfolio *portfolio);

#endif
