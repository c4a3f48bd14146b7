/* The pool of cuts that are not in the relaxation. Separators add to it, and so does the relaxation
 * when it drops a cut. One that no point has violated for a while is forgotten.
 *
 * A cut's efficacy is the distance from the relaxation's solution to its plane. */
#ifndef SADDLE_INTEGER_CUTS_CANDIDATES_H
#define SADDLE_INTEGER_CUTS_CANDIDATES_H

#include "integer/node/subproblem.h"

#define LEAST_EFFICACY 1e-5

/* Begins zeroed. The two lists are saved as they are. */
struct candidates {
    struct candidate_cut {
        int64_t begin;
        int32_t length;
        int32_t age; /* in rounds since it was last violated */
        double upper, norm;
        double efficacy; /* 0 unless it is worth adding */
    } *list;
    struct cut_entry {
        int64_t column;
        double value;
    } *entries;
    int64_t count, capacity, entry_count, entry_capacity;
};

void candidates_archive(struct candidates *candidates, struct archive *archive, int32_t columns);
void candidates_free(struct candidates *candidates);

/* Where the entries of a new one are to be written. NULL if out of memory. */
struct cut_entry *candidates_make_room(struct candidates *candidates, int64_t length);
/* Adds the one that has been written there, if it is efficacious at `x` or if that is NULL. Says
 * whether it has. */
bool candidates_add(struct candidates *candidates, int32_t length, double upper, const double *x);

/* Rates all of them at the node's point, and forgets the old ones. */
void candidates_rate(struct candidates *candidates, struct subproblem *subproblem);

/* It is forgotten at the next rating. */
static inline void candidate_leaves(struct candidate_cut *cut)
{
    cut->age = INT32_MAX;
}

#endif
