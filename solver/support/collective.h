/* All that passes between the ranks of a solve. NULL stands for a single process, for which each of
 * these is one test of a pointer. Every rank must make the same calls in the same order. */
#ifndef SADDLE_SUPPORT_COLLECTIVE_H
#define SADDLE_SUPPORT_COLLECTIVE_H

#include "saddle.h"

static inline bool is_leader(const struct saddle_ranks *ranks)
{
    return !ranks || ranks->rank == 0;
}

static inline void ranks_combine(const struct saddle_ranks *ranks, double *values, int64_t count,
                                 enum saddle_combination how)
{
    if (ranks && count > 0)
        ranks->combine(ranks->context, values, (size_t)count, how);
}

static inline double ranks_sum(const struct saddle_ranks *ranks, double value)
{
    ranks_combine(ranks, &value, 1, SADDLE_SUM);
    return value;
}

static inline double ranks_max(const struct saddle_ranks *ranks, double value)
{
    ranks_combine(ranks, &value, 1, SADDLE_MAX);
    return value;
}

/* Copies the leader's bytes to rank `to`, or to SADDLE_ALL_RANKS. Other ranks need not call it. */
static inline void ranks_send(const struct saddle_ranks *ranks, int to, void *bytes, size_t size)
{
    if (ranks && size > 0)
        ranks->send(ranks->context, to, bytes, size);
}

#define SEND_ARRAY(ranks, to, array, count)                                                        \
    ranks_send(ranks, to, array, (size_t)(count) * sizeof *(array))
#define BROADCAST_ARRAY(ranks, array, count) SEND_ARRAY(ranks, SADDLE_ALL_RANKS, array, count)
#define BROADCAST_VALUE(ranks, value) BROADCAST_ARRAY(ranks, &(value), 1)

#endif
