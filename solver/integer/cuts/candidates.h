/* The cuts that a round has found, and the choice among them.
 *
 * A cut's efficacy is the distance from the relaxation's solution to its plane. The most
 * efficacious are chosen first, and then none that is nearly parallel to one of those. */
#ifndef SADDLE_INTEGER_CUTS_CANDIDATES_H
#define SADDLE_INTEGER_CUTS_CANDIDATES_H

#include "integer/cuts/linear_sum.h"
#include "integer/node/subproblem.h"

#define LEAST_EFFICACY 1e-5

/* Begins zeroed, but for `cut` and `source`. */
struct candidates {
    struct linear_sum cut; /* by column: the one that is being drawn up */
    const char *source;    /* the separator at work */
    struct candidate_cut {
        int64_t begin;
        int32_t length;
        double upper, norm, score;
    } *list;
    struct cut_entry {
        int32_t column;
        double value;
    } *entries;
    int64_t count, capacity, entry_count, entry_capacity;
};

/* Tidies up `cut` <= upper, and adds it if it is safe and efficacious. Says whether it has. Clears
 * `cut`. */
bool candidates_offer(struct candidates *candidates, struct subproblem *subproblem, double upper);
/* Adds the chosen ones to the relaxation, and returns how many. */
int32_t candidates_apply(struct candidates *candidates, struct subproblem *subproblem);
void candidates_free(struct candidates *candidates);

#endif
