/* A neighbourhood is the problem with most of its integer columns fixed, at the values of the
 * incumbent or of the relaxation. A smaller search then looks for a better point in it.
 *
 * A kind of neighbourhood only says at which value it would fix each column, and how gladly. They
 * are fixed in that order, with propagation, until few enough are free (fixings.h).
 *
 * To add a kind, fill in the table in a file of its own, and list it in neighbourhoods.c. */
#ifndef SADDLE_INTEGER_HEURISTICS_NEIGHBOURHOOD_H
#define SADDLE_INTEGER_HEURISTICS_NEIGHBOURHOOD_H

#include "integer/node/reduced_cost_fixing.h"

struct surroundings {
    const struct subproblem *subproblem; /* its point is some solution of a relaxation */
    const struct priced_column *at_root; /* in the order of the integers */
    double bound;
    int64_t work, root_work; /* of the search so far, and of its root's LP */
};

struct fixing {
    int32_t column;
    double value;
    double doubt, tie; /* the least are fixed first, and one whose doubt is infinite never */
};

struct neighbourhood {
    /* Gives the fixings that it wants, which are by column, their values and their doubts. False if
     * out of memory. */
    bool (*propose)(const struct subproblem *subproblem, uint64_t *random, struct fixing *fixings);
    bool needs_incumbent;
};

extern const struct neighbourhood ROUNDED_POINT, ALL_OPEN, RENS, RINS, WINDOW, STRANDS;

#endif
