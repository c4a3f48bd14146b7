/* Branch and cut, a bounded piece at a time:
 *
 *     presolve -> the root's LP, by any phase -> the walk through the tree
 *
 * Factors and a half-done dive cannot be saved. So every so often, between two visits, the search
 * drops an anchor: it saves itself, and goes on from what it has saved. A search that is created
 * from the last anchor therefore repeats the very same steps. Anchors are spaced by counted work,
 * in proportion to their size, so they take a small share of it however large the tree grows. While
 * the root's LP is being solved, that solve's own checkpoint serves instead.
 *
 * Objectives here have the sign of minimising, and lack the model's offset. */
#ifndef SADDLE_INTEGER_SEARCH_H
#define SADDLE_INTEGER_SEARCH_H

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
    const double *incumbent; /* NULL, or a point that has passed the check; read before any other is
                                found */
    const double *witness;   /* see propagation/witness.h */
    struct search_memory *memory;
};

enum search_end {
    SEARCH_GOES_ON,
    SEARCH_IS_COMPLETE, /* no node is open */
    SEARCH_IS_OUT_OF_ROOM
};

struct search_report {
    struct activity_report
        activity; /* its event is that of the root's LP, or says only if it failed */
    enum search_end end;
    const double *x; /* the incumbent, or NULL */
    double objective;
    double bound; /* no point is better, unless the incumbent is */
    int64_t nodes;
    /* The relaxation has no optimum. The search then seeks any point at all, and ends with it. */
    bool is_unbounded;
};

/* A piece of branch and cut after which there is nothing new to show. */
struct activity_report quiet_activity(void);

/* NULL if out of memory. */
struct search *search_create(struct search_task task);
struct search_report search_advance(struct search *search, struct resources resources);
/* Brings the task's memory up to date. False if out of memory. */
bool search_remember(struct search *search);
void search_free(struct search *search);

#endif
