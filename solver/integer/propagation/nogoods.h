/* What a search has learnt from its dead ends. A nogood is a set of bounds on integer columns that
 * no better point meets all at once. When all its members but one hold, the opposite of that one
 * follows.
 *
 * As in a SAT solver, the first two members of each are watched, and a nogood is looked at only
 * when one of those comes to hold. When the store is full, those that have been idle longest go. */
#ifndef SADDLE_INTEGER_PROPAGATION_NOGOODS_H
#define SADDLE_INTEGER_PROPAGATION_NOGOODS_H

#include "integer/propagation/bound_change.h"
#include "support/archive.h"

enum {
    MOST_NOGOODS = 4000,
    MOST_MEMBERS = 100000 /* of all together */
};

struct nogoods {
    /* Saved as it is. */
    struct nogood {
        int32_t begin, length;
        int64_t used_at; /* how many had been learnt when it last implied something */
    } *list;
    struct bound_change *members;
    int64_t count, capacity, member_count, member_capacity, learnt;

    int32_t columns;
    int32_t *mentions; /* by column: in how many it is */
    /* A watch is twice its nogood's number, plus the member's. Those of a bound are linked. */
    int32_t (*first_watch)[2], *next_watch;
    int32_t *due, due_count; /* those in which at most one member may not hold */
    struct pool pool;
};

/* False if out of memory; free it either way. */
bool nogoods_create(struct nogoods *nogoods, int32_t columns);
void nogoods_free(struct nogoods *nogoods);
void nogoods_archive(struct nogoods *nogoods, struct archive *archive);

static inline bool nogoods_have_room(const struct nogoods *nogoods, int32_t length)
{
    return nogoods->count < MOST_NOGOODS && nogoods->member_count + length <= MOST_MEMBERS;
}

static inline struct bound_change *members_of(const struct nogoods *nogoods, int32_t nogood)
{
    return nogoods->members + nogoods->list[nogood].begin;
}

/* There must be room, and the members that came to hold last should come first. False if out of
 * memory. */
bool nogoods_add(struct nogoods *nogoods, const struct bound_change *members, int32_t length);
/* Makes room, and numbers the others anew. */
void nogoods_forget(struct nogoods *nogoods);

/* After a bound has been tightened: moves its watches to members that do not hold, and leaves in
 * `due` the nogoods that have none. Returns the work. */
int64_t nogoods_wake(struct nogoods *nogoods, struct bound_change change, const double *lower,
                     const double *upper);

#endif
