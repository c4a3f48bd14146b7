/* The columns' bounds at a node, and what the rows imply for them.
 *
 * A row's least activity leaves some slack below its upper bound, and no single term can rise by
 * more than that. The same holds the other way. Each row's least and most activity follow every
 * change of a bound, but only to tell which rows are worth a look. A look sums the row anew, so no
 * inference rests on rounding errors that have piled up.
 *
 * Nogoods imply bounds too. Every change goes on a trail with its cause, to be undone or to be
 * blamed (conflict_analysis.h). */
#ifndef SADDLE_INTEGER_PROPAGATION_DOMAIN_H
#define SADDLE_INTEGER_PROPAGATION_DOMAIN_H

#include "integer/propagation/nogoods.h"

enum {
    NO_CHANGE = -1
};

struct cause {
    enum {
        BY_ROW_UPPER,
        BY_ROW_LOWER,
        BY_NOGOOD,
        BY_DECISION,
        BY_CALLER /* who has a reason of its own */
    } kind;
    int32_t index; /* of the row or the nogood */
};

struct trail_entry {
    struct bound_change change;
    double before;
    struct cause cause;
    int32_t earlier; /* the place of the same bound's change before this one */
};

struct domain {
    const struct mip *problem;
    double *lower, *upper;
    double *global_lower, *global_upper; /* as they are with an empty trail */
    bool is_empty;                       /* no point is left; only an undo helps */
    struct cause emptied_by;
    bool failed; /* out of memory; bounds have stayed looser */

    struct row_state {
        /* How far the finite terms of the least activity are below the upper bound, and those of
         * the most above the lower. */
        double slacks[2];
        int32_t infinite[2];
        float reach; /* a slack from this up implies nothing */
        bool is_queued;
    } *rows;
    double *slops; /* by row: by which it may be missed */
    int32_t *queue, queue_head, queue_length;

    struct trail_entry *trail;
    int64_t trail_length, trail_capacity;
    int32_t (*latest)[2]; /* by column and direction: the place of the bound's last change */
    struct nogoods nogoods;
    int64_t woken;     /* the changes that the nogoods have been told of */
    int32_t first_new; /* the nogoods from here on have not been looked at since they were learnt */
    int64_t *work;
    struct pool pool;
};

/* Has the model's bounds. Counts in `*work`. False if out of memory; free it either way. */
bool domain_create(struct domain *domain, const struct mip *problem, int64_t *work);
void domain_free(struct domain *domain);

/* Forgets the trail, and has the global bounds, which the caller may have written. Every row is
 * then due for a look. */
void domain_reset(struct domain *domain);
/* Makes the present bounds the global ones. */
void domain_commit(struct domain *domain);

/* A change that is no tighter does nothing. These return whether any point is left. */
bool domain_tighten(struct domain *domain, struct bound_change change);
bool domain_propagate(struct domain *domain);
/* Both in one, for a decision. */
bool domain_impose(struct domain *domain, struct bound_change change);

/* Adds a nogood, which the next propagation looks at. */
void domain_learn(struct domain *domain, const struct bound_change *members, int32_t length);
/* Has the next propagation look at all of them. */
static inline void domain_recall(struct domain *domain)
{
    domain->first_new = 0;
}

/* Goes back to when the trail had this length, and some point was left. */
void domain_undo(struct domain *domain, int64_t length);

static inline bool is_explained(struct cause cause)
{
    return cause.kind <= BY_NOGOOD;
}

static inline bool is_binary(const struct domain *domain, int32_t column)
{
    return domain->problem->is_integer[column] &&
           domain->upper[column] - domain->lower[column] == 1;
}

static inline bool is_fixed(const struct domain *domain, int32_t column)
{
    return domain->lower[column] == domain->upper[column];
}

/* Fixes a column at a value within its bounds, and propagates. */
static inline bool domain_fix(struct domain *domain, int32_t column, double value)
{
    return domain_impose(domain, (struct bound_change){column, UP, value}) &&
           domain_impose(domain, (struct bound_change){column, DOWN, value});
}

#endif
