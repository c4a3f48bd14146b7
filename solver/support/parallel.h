/* Loops over threads whose results do not depend on how many threads there are. */
#ifndef SADDLE_SUPPORT_PARALLEL_H
#define SADDLE_SUPPORT_PARALLEL_H

#include "support/collective.h"

/* How many of `threads` pay for themselves on `work` elements. */
int threads_for(int threads, int64_t work);

#define PRAGMA(text) _Pragma(#text)
/* Precedes a loop of `length` independent iterations. */
#define PARALLEL_FOR(threads, length)                                                              \
    PRAGMA(omp parallel for schedule(static) num_threads(threads_for(threads, length)))
/* The same for `count` iterations whose shares of the work differ. */
#define PARALLEL_FOR_UNEVEN(threads, work, count)                                                  \
    PRAGMA(omp parallel for schedule(dynamic, (count) / 512 * 8 + 8) num_threads(threads_for(threads, work)))
/* The same for the blocks of a vector, below. */
#define PARALLEL_FOR_BLOCKS(threads, work)                                                         \
    PRAGMA(omp parallel for schedule(dynamic) num_threads(threads_for(threads, work)))

struct range {
    int64_t begin, end;
};

/* Share `index` of `length` elements, out of `count` nearly equal ones. */
static inline struct range nth_share(int64_t length, int index, int count)
{
    return (struct range){length * index / count, length * (index + 1) / count};
}

enum {
    MAX_SUMS = 8,
    MAX_BLOCKS = 128
};

/* A division of a vector that does not depend on the threads. Sums over it are the same whoever
 * takes which block, if the blocks' sums are added in order. */
struct blocks {
    int64_t length, size; /* the size is a multiple of 64 */
    int count;
};

struct blocks blocks_of(int64_t length);

static inline struct range nth_block(struct blocks blocks, int index)
{
    int64_t begin = index * blocks.size;
    return (struct range){begin, index + 1 < blocks.count ? begin + blocks.size : blocks.length};
}

/* Writes the sums over begin <= k < end. `begin` is a multiple of 8. */
typedef void block_sums(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS]);

/* A vector's elements in this process's block of an LP. The first `shared` are in every block, and
 * count once. Code that sums through an extent need not know whether there are other blocks. */
struct extent {
    int64_t length, shared;
    const struct saddle_ranks *ranks;
    int threads;
};

static inline int64_t first_counted(struct extent extent)
{
    return is_leader(extent.ranks) ? 0 : extent.shared;
}

/* These combine a value, or each of several, with those of the other blocks. */
static inline void extent_sum_each(struct extent extent, double *values, int64_t count)
{
    ranks_combine(extent.ranks, values, count, SADDLE_SUM);
}

static inline double extent_sum(struct extent extent, double value)
{
    return ranks_sum(extent.ranks, value);
}

static inline double extent_max(struct extent extent, double value)
{
    return ranks_max(extent.ranks, value);
}

/* Sums over the vector in blocks that do not depend on the threads, and adds them in order. */
void parallel_sums(struct extent extent, block_sums *block, const void *context,
                   double sums[MAX_SUMS]);

void parallel_fill(int threads, int64_t length, double *vector, double value);
void parallel_copy(int threads, int64_t length, double *to, const double *from);
void parallel_clear(int threads, size_t size, void *bytes);
double dot(struct extent extent, const double *a, const double *b);

#endif
