/* A nested dissection: an order for a factorization that puts a separator (separator.h) after the
 * two parts that it leaves, and orders each of those in the same way. Small parts are ordered by
 * minimum degree, with regard to the separators around them.
 *
 * It works in pieces, and keeps no state but its own. METIS draws on the C library's one random
 * generator and installs signal handlers, and neither it nor Scotch can be paused. */
#ifndef SADDLE_LINEAR_DISSECTION_DISSECTION_H
#define SADDLE_LINEAR_DISSECTION_DISSECTION_H

#include "linear/dissection/separator.h"

struct dissection {
    int32_t nodes;
    const int32_t *starts, *neighbours;
    int32_t *order, *positions; /* the node at each position, and the reverse */
    /* The stretches of the order that are still to be put in order. The last is being worked on. */
    struct part {
        int32_t begin, end;
    } *parts;
    int32_t part_count;
    int32_t *scratch, *marks;
    struct separator_search search;
    struct pool pool;
};

/* The graph is symmetric, has no loops, and must outlive the dissection. These two are false if out
 * of memory; free it either way. */
bool dissection_create(struct dissection *dissection, int32_t nodes, const int32_t *starts,
                       const int32_t *neighbours);
/* Does about one pass over the graph, or less. */
bool dissection_advance(struct dissection *dissection);
/* Accepts one that is zeroed, and leaves it so. */
void dissection_free(struct dissection *dissection);

static inline bool dissection_is_done(const struct dissection *dissection)
{
    return dissection->part_count == 0;
}

#endif
