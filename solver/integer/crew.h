/* Several walks through one tree, and a local search beside them, which can all run at once.
 *
 * They work in rounds. In a round each does the same amount of counted work, on data that is all
 * its own. Between rounds they pool what they have found (sharing.h). How many there are depends on
 * the tree and not on the threads, which only decide how many take their turns side by side. So the
 * bits are the same on any number.
 *
 * The crew begins with one walker, the lead, who has the root. It grows with the tree. While a
 * local search runs, the last of several walkers gives it its turns, so that they still divide
 * evenly. */
#ifndef SADDLE_INTEGER_CREW_H
#define SADDLE_INTEGER_CREW_H

#include "integer/local_search.h"
#include "integer/walker.h"

enum {
    MOST_WALKERS = 8
};

/* Begins zeroed. */
struct crew {
    const struct search_task *task;
    struct reduction *reduction;
    struct search_counts *counts; /* of the whole search */
    struct mip problem;
    struct walker *walkers[MOST_WALKERS];
    int32_t size;
    struct local_search local; /* if it has a model */
    /* Saved as it is. */
    struct crew_record {
        struct neighbourhood_record neighbourhoods;
        int64_t root_work;               /* of its LP */
        int64_t first_work, first_nodes; /* as the search had counted when the crew began */
    } record;
    bool is_in_round; /* which a limit has cut short */
};

/* All three must outlive it, and the reduction must be done. False if out of memory; free it either
 * way. */
bool crew_create(struct crew *crew, const struct search_task *task, struct reduction *reduction,
                 struct search_counts *counts);
/* Leaves it zeroed. */
void crew_free(struct crew *crew);
/* For a point of the task's model that has passed the check. */
void crew_take_incumbent(struct crew *crew, const double *x);
/* Gives the lead the basis of the root's LP. False if out of memory. */
bool crew_start(struct crew *crew, const struct saddle_result *root, int64_t root_work);

/* One round, or as much of it as the limits allow. A crew that is `to_rest` begins nothing long.
 * False if out of memory. */
bool crew_advance(struct crew *crew, struct resources resources, bool to_rest);

/* These two are for a crew at rest. Growing is false if out of memory. */
bool crew_grow(struct crew *crew);
void crew_archive(struct crew *crew, struct archive *archive);

bool crew_is_at_rest(const struct crew *crew);
bool crew_is_over(const struct crew *crew);
bool crew_wants_to_grow(const struct crew *crew, struct resources resources);
bool crew_wants_restart(const struct crew *crew);
/* No point is better, unless the incumbent was when the last round ended. */
double crew_bound(const struct crew *crew);

/* What it needs beyond the estimate for the given model, which covers one solve of an LP. `reduced`
 * stands in for the problem of a crew that has not been created. */
int64_t crew_bytes(const struct crew *crew, const struct saddle_model *reduced,
                   struct resources resources);
bool crew_is_out_of_room(const struct crew *crew, struct resources resources);

static inline struct subproblem *crew_lead(const struct crew *crew)
{
    return &crew->walkers[0]->subproblem;
}

#endif
