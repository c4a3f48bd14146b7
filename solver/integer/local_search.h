/* A smaller search in a neighbourhood (heuristics/neighbourhood.h). It works on a copy of the
 * problem, and so can run beside the walkers. It ends when it has done a set amount of work since
 * its last better point. */
#ifndef SADDLE_INTEGER_LOCAL_SEARCH_H
#define SADDLE_INTEGER_LOCAL_SEARCH_H

#include "integer/heuristics/fixings.h"
#include "integer/searcher.h"

/* Begins zeroed. */
struct local_search {
    struct saddle_model *model; /* NULL unless it is under way */
    struct search_task task;
    struct saddle_options options;
    struct choice_of_neighbourhood choice;

    struct domain domain;
    struct fixings fixings;
    struct search *search; /* once the fixings are made */
    int64_t work, work_of_fixings, until, patience, gives_up_at;
    double outer_bound;
    double *x, objective; /* its best point */
    enum {
        HAS_NO_POINT,
        HAS_NEW_POINT,
        HAS_DELIVERED
    } news;
    bool has_ended, is_complete, has_improved, failed;
    struct pool pool;
};

/* These two are false if out of memory. The first leaves it as it is unless one is due. */
bool local_search_begin_if_due(struct local_search *local, const struct search_task *outer,
                               struct neighbourhood_record *record, struct surroundings around);
bool local_search_begin(struct local_search *local, const struct search_task *outer,
                        struct choice_of_neighbourhood choice, struct surroundings around,
                        int64_t patience);

static inline bool local_search_is_due(const struct local_search *local)
{
    return local->model && !local->has_ended && !local->failed && local->work < local->until;
}

/* Works for as long as it is due, and returns that work. */
int64_t local_search_take_turn(struct local_search *local, int64_t memory);
/* Offers any new point. */
void local_search_deliver(struct local_search *local, struct incumbent *incumbent);
/* Each leaves it zeroed. The first notes how it has done. */
void local_search_end(struct local_search *local, struct neighbourhood_record *record);
void local_search_free(struct local_search *local);

#endif
