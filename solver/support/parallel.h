/* Loops over threads whose results do not depend on how many threads there are. */
#ifndef SADDLE_SUPPORT_PARALLEL_H
#define SADDLE_SUPPORT_PARALLEL_H

#include "ranks/ranks.h"

/* How many of `threads` pay for themselves on `work` elements. */
int threads_for(int threads, int64_t work);

#define PRAGMA(text) _Pragma(#text)
/* Precedes a loop of `length` independent iterations. */
#define PARALLEL_FOR(threads, length)                                                              \
    PRAGMA(omp parallel for schedule(static) num_threads(threads_for(threads, length)))
/* The same for `count` iterations whose shares of the work differ. */
#define PARALLEL_FOR_UNEVEN(threads, work, count)                                                  \
    PRAGMA(omp parallel for schedule(dynamic, (count) / 512 * 8 + 8) num_threads(threads_for(threads, work)))

struct range {
    int64_t begin, end;
};

/* Share `index` of `length` elements, out of `count` nearly equal ones. */
static inline struct range nth_share(int64_t length, int index, int count)
{
    return (struct range){length * index / count, length * (index + 1) / count};
}

enum {
    MAX_SUMS = 8
};

/* Writes the sums over begin <= k < end. `begin` is a multiple of 8. */
typedef void block_sums(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS]);

/* A vector's elements on this rank. The first `shared` are on every rank, and count once. */
struct extent {
    int64_t length, shared;
    const struct saddle_ranks *ranks;
    int threads;
};

static inline int64_t first_counted(struct extent extent)
{
    return is_leader(extent.ranks) ? 0 : extent.shared;
}

/* Sums over the vector in blocks that do not depend on the threads, and adds them in order. */
void parallel_sums(struct extent extent, block_sums *block, const void *context,
                   double sums[MAX_SUMS]);

void parallel_fill(int threads, int64_t length, double *vector, double value);
void parallel_copy(int threads, int64_t length, double *to, const double *from);
void parallel_clear(int threads, size_t size, void *bytes);
double dot(struct extent extent, const double *a, const double *b);

#endif
