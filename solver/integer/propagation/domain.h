/* The columns' bounds at a node, and what the rows imply for them.
 *
 * A row's least activity leaves some slack below its upper bound, and no single term can rise by
 * more than that. The same holds the other way. Each row's least and most activity follow every
 * change of a bound, but only to tell which rows are worth a look. A look sums the row anew, so no
 * inference rests on rounding errors that have piled up.
 *
 * Changes go on a trail, from which they are undone. */
#ifndef SADDLE_INTEGER_PROPAGATION_DOMAIN_H
#define SADDLE_INTEGER_PROPAGATION_DOMAIN_H

#include "integer/propagation/mip.h"

/* Saved as it is. */
struct bound_change {
    int32_t column;
    int32_t direction; /* DOWN sets the upper bound, and UP the lower */
    double value;
};

struct domain {
    const struct mip *problem;
    double *lower, *upper;
    double *global_lower, *global_upper; /* as they are with an empty trail */
    bool is_empty;                       /* no point is left; only an undo helps */
    bool failed;                         /* out of memory; bounds have stayed looser */

    struct row_state {
        double sums[2]; /* the finite terms of the least activity, and of the most */
        int32_t infinite[2];
        double reach; /* a slack from this up implies nothing */
        double slop;  /* by which it may be missed */
    } *rows;
    int32_t *queue, queue_head, queue_length;
    bool *is_queued;
    struct bound_change *trail; /* each with the value that it has replaced */
    int64_t trail_length, trail_capacity;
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

/* A change that is no tighter does nothing. These three return whether any point is left. */
bool domain_tighten(struct domain *domain, struct bound_change change);
bool domain_propagate(struct domain *domain);

static inline bool domain_impose(struct domain *domain, struct bound_change change)
{
    return domain_tighten(domain, change) && domain_propagate(domain);
}

/* Goes back to when the trail had this length, and some point was left. */
void domain_undo(struct domain *domain, int64_t length);

/* The branch that leaves out `value`, which is not whole. */
static inline struct bound_change branch_from(int32_t column, enum direction direction,
                                              double value)
{
    return (struct bound_change){column, direction, direction == UP ? ceil(value) : floor(value)};
}

/* The other branch. */
static inline struct bound_change opposite_of(struct bound_change change)
{
    return (struct bound_change){change.column, !change.direction,
                                 change.value + (change.direction == UP ? -1 : 1)};
}

static inline bool is_fixed(const struct domain *domain, int32_t column)
{
    return domain->lower[column] == domain->upper[column];
}

/* Fixes a column at a value within its bounds, and propagates. */
static inline bool domain_fix(struct domain *domain, int32_t column, double value)
{
    return domain_tighten(domain, (struct bound_change){column, UP, value}) &&
           domain_impose(domain, (struct bound_change){column, DOWN, value});
}

#endif
