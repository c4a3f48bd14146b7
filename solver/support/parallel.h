/* Loops over threads whose results do not depend on how many threads there are. */
#ifndef SADDLE_SUPPORT_PARALLEL_H
#define SADDLE_SUPPORT_PARALLEL_H

#include <stdint.h>

/* How many of `threads` pay for themselves on `work` elements. */
int threads_for(int threads, int64_t work);

#define PRAGMA(text) _Pragma(#text)
/* Precedes a loop of `length` independent iterations. */
#define PARALLEL_FOR(threads, length)                                                              \
    PRAGMA(omp parallel for schedule(static) num_threads(threads_for(threads, length)))

enum {
    MAX_SUMS = 8
};

/* Writes the sums over begin <= k < end. `begin` is a multiple of 8. */
typedef void block_sums(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS]);

/* Sums over [0, length) in blocks that depend on the length alone, and adds them in order. */
void parallel_sums(int threads, int64_t length, block_sums *block, const void *context,
                   double sums[MAX_SUMS]);

void parallel_copy(int threads, int64_t length, double *to, const double *from);
double dot(int threads, int64_t length, const double *a, const double *b);

#endif
