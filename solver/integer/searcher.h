/* What a search is asked to do, and what it reports. A search runs smaller searches of its own, so
 * the functions for that are passed down with the task. Objectives here have the sign of
 * minimising, and lack the model's offset. */
#ifndef SADDLE_INTEGER_SEARCHER_H
#define SADDLE_INTEGER_SEARCHER_H

#include "integer/lp_solver.h"

struct search;

/* What a search goes on from. Begins zeroed. */
struct search_memory {
    struct saved_bytes anchor, root_lp;
};

/* All that it points to must outlive the search. */
struct search_task {
    const struct saddle_model *model;
    const struct saddle_options *options; /* as they were given */
    bool presolves;
    const struct lp_solver *lp_solver;
    const struct searcher *searcher;
    int depth;     /* how many searches it lies within */
    double cutoff; /* only a point below this is of use */
    /* NULL, or a point that has passed the check. It is read before any other is found. */
    const double *incumbent;
    const double *witness;        /* see propagation/witness.h */
    struct search_memory *memory; /* NULL for one that is never saved */
};

enum search_end {
    SEARCH_GOES_ON,
    SEARCH_IS_COMPLETE, /* no node is open */
    SEARCH_IS_OUT_OF_ROOM
};

struct search_report {
    /* Its event is that of the root's LP, or says only if it failed. */
    struct activity_report activity;
    enum search_end end;
    const double *x; /* the incumbent, or NULL */
    double objective;
    double bound; /* no point is better, unless the incumbent is */
    int64_t nodes;
    /* The relaxation has no optimum. The search then seeks any point at all, and ends with it. */
    bool is_unbounded;
};

struct searcher {
    /* NULL if out of memory. */
    struct search *(*create)(struct search_task task);
    struct search_report (*advance)(struct search *search, struct resources resources);
    void (*free)(struct search *search);
};

#endif
