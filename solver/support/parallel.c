#include "support/parallel.h"

#include "support/numeric.h"

enum {
    SMALLEST_BLOCK = 2048,
    WORK_PER_THREAD = 60000
};

int threads_for(int threads, int64_t work)
{
    return (int)more(1, fewer(threads, work / WORK_PER_THREAD));
}

struct blocks blocks_of(int64_t length)
{
    int64_t size = more(SMALLEST_BLOCK, (length / MAX_BLOCKS + 64) / 64 * 64);
    return (struct blocks){length, size, (int)((length + size - 1) / size)};
}

static void add_range(int threads, int64_t begin, int64_t end, block_sums *block,
                      const void *context, double sums[MAX_SUMS])
{
    double partial[MAX_BLOCKS][MAX_SUMS];
    struct blocks blocks = blocks_of(end - begin);
    memset(partial, 0, (size_t)blocks.count * sizeof *partial);
    if (threads_for(threads, blocks.length) == 1) {
        for (int b = 0; b < blocks.count; b++)
            block(context, begin + b * blocks.size, begin + nth_block(blocks, b).end, partial[b]);
    } else {
        PARALLEL_FOR(threads, blocks.length)
        for (int b = 0; b < blocks.count; b++)
            block(context, begin + b * blocks.size, begin + nth_block(blocks, b).end, partial[b]);
    }
    for (int b = 0; b < blocks.count; b++)
        for (int s = 0; s < MAX_SUMS; s++)
            sums[s] += partial[b][s];
}

void parallel_sums(struct extent extent, block_sums *block, const void *context,
                   double sums[MAX_SUMS])
{
    double uncounted[MAX_SUMS] = {0};
    fill_vector(sums, 0, MAX_SUMS);
    /* A block may also write, so every rank visits the shared elements. */
    add_range(extent.threads, 0, extent.shared, block, context,
              is_leader(extent.ranks) ? sums : uncounted);
    add_range(extent.threads, extent.shared, extent.length, block, context, sums);
    ranks_combine(extent.ranks, sums, MAX_SUMS, SADDLE_SUM);
}

void parallel_fill(int threads, int64_t length, double *vector, double value)
{
    PARALLEL_FOR(threads, length)
    for (int64_t k = 0; k < length; k++)
        vector[k] = value;
}

void parallel_copy(int threads, int64_t length, double *to, const double *from)
{
    int shares = threads_for(threads, length);
    if (shares == 1) {
        copy_vector(to, from, length);
        return;
    }
    PARALLEL_FOR(threads, length)
    for (int k = 0; k < shares; k++) {
        struct range share = nth_share(length, k, shares);
        copy_vector(to + share.begin, from + share.begin, share.end - share.begin);
    }
}

void parallel_clear(int threads, size_t size, void *bytes)
{
    int shares = threads_for(threads, (int64_t)(size / sizeof(double)));
#pragma omp parallel for num_threads(shares)
    for (int k = 0; k < shares; k++) {
        struct range share = nth_share((int64_t)size, k, shares);
        memset((char *)bytes + share.begin, 0, (size_t)(share.end - share.begin));
    }
}

static void dot_block(const void *context, int64_t begin, int64_t end, double sums[MAX_SUMS])
{
    const double *const *vectors = context;
    double sum = 0;
#pragma omp simd reduction(+ : sum)
    for (int64_t k = begin; k < end; k++)
        sum += vectors[0][k] * vectors[1][k];
    sums[0] = sum;
}

double dot(struct extent extent, const double *a, const double *b)
{
    const double *vectors[] = {a, b};
    double sums[MAX_SUMS];
    parallel_sums(extent, dot_block, vectors, sums);
    return sums[0];
}
