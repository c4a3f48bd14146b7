/* The memory that requests borrow, to load a model or to compute on it.
 *
 * Requests have a reserve of their own, on top of the jobs' memory, of which one borrower gets at
 * most half. A loan that does not fit there comes out of the jobs' memory. Such loans are granted
 * in the order in which they were asked for, and running jobs make way for them. They leave as much
 * as the reserve, so that small jobs never wait for them. */
#ifndef SERVER_JOBS_LOANS_H
#define SERVER_JOBS_LOANS_H

#include <stdbool.h>
#include <stdint.h>

static inline int64_t reserve_beside(int64_t memory)
{
    return memory / 8;
}

/* The most that loans take of the jobs' memory. */
static inline int64_t lendable_of(int64_t memory)
{
    return memory - reserve_beside(memory);
}

/* Begin with `borrower` alone set. */
struct loan {
    uint64_t borrower;
    int64_t bytes;
    int64_t wanted; /* in all, while it waits for the jobs' memory; otherwise 0 */
    bool is_from_reserve;
    bool is_patient; /* it takes what is free, and nobody makes way for it */
    struct loan *next;
};

struct loans {
    int64_t memory;     /* the jobs' */
    struct loan *first; /* oldest first */
    /* One has been granted from the jobs' memory since a job last started or stopped. The next job
     * then goes before the next loan, so that neither kind can starve the other. */
    bool went_last;
};

/* What the jobs can spare. */
struct spare_memory {
    int64_t free;   /* of jobs, but not of loans */
    bool is_missed; /* a job or a loan must wait until loans are repaid */
};

/* Of the jobs' memory: what they hold, and what would be added by the first that waits only for
 * jobs. One that must wait for other loans holds nobody back. */
int64_t loans_taken(const struct loans *loans);
int64_t loans_awaited(const struct loans *loans);
/* Whether one of them cannot be granted until others are repaid. */
bool loans_wait_for_each_other(const struct loans *loans);
/* Raises a loan to `bytes`, which are no more than is lendable. Otherwise it keeps its place, until
 * it is repaid. */
bool loans_grant(struct loans *loans, struct loan *loan, int64_t bytes, struct spare_memory spare);
void loans_repay(struct loans *loans, struct loan *loan);

#endif
