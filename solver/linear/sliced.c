#include "linear/sliced.h"

#include "support/numeric.h"
#include "support/parallel.h"

enum {
    WINDOW = 4096,
    LONG_LINE = 256, /* lines are counting-sorted below this length */
    SLICE_WORK = 3 * SLICE,
    HORIZONTAL_SUM_WORK = 8
};

static void sort_window(int32_t *order, int32_t count, const int32_t *lengths)
{
    int32_t starts[LONG_LINE + 2] = {0}, sorted[WINDOW];
    for (int32_t k = 0; k < count; k++)
        starts[LONG_LINE + 1 - fewer(lengths[order[k]], LONG_LINE)]++;
    for (int bucket = 0; bucket <= LONG_LINE; bucket++)
        starts[bucket + 1] += starts[bucket];
    for (int32_t k = 0; k < count; k++)
        sorted[starts[LONG_LINE - fewer(lengths[order[k]], LONG_LINE)]++] = order[k];
    memcpy(order, sorted, (size_t)count * sizeof *order);
}

void sliced_sort(int32_t *order, int32_t count, const int32_t *lengths, int threads)
{
    PARALLEL_FOR(threads, count)
    for (int32_t begin = 0; begin < count; begin += WINDOW)
        sort_window(order + begin, (int32_t)fewer(WINDOW, count - begin), lengths);
}

struct sliced sliced_create(struct pool *pool, int32_t lines, const int32_t *order,
                            const int32_t *lengths, bool narrow, int threads)
{
    struct sliced matrix = {.slices = lines / SLICE};
    matrix.starts = NEW_ARRAY(pool, int64_t, matrix.slices + 1);
    matrix.contiguous = NEW_ARRAY(pool, bool, matrix.slices);
    matrix.lengths = NEW_ARRAY(pool, int32_t, lines);
    if (pool->failed)
        return matrix;
    PARALLEL_FOR(threads, lines)
    for (int32_t slice = 0; slice < matrix.slices; slice++) {
        int64_t longest = 0, total = 0;
        for (int32_t p = slice * SLICE; p < (slice + 1) * SLICE; p++) {
            matrix.lengths[p] = order[p] < 0 ? 0 : lengths[order[p]];
            longest = more(longest, matrix.lengths[p]);
            total += padded(matrix.lengths[p]);
        }
        bool contiguous =
            total + total / 16 + (int64_t)SLICE * HORIZONTAL_SUM_WORK < longest * SLICE;
        matrix.contiguous[slice] = contiguous;
        matrix.starts[slice + 1] = contiguous ? total : longest * SLICE;
    }
    for (int32_t slice = 0; slice < matrix.slices; slice++)
        matrix.starts[slice + 1] += matrix.starts[slice];
    int64_t entries = matrix.starts[matrix.slices];
    matrix.indices = NEW_ARRAY(pool, int32_t, entries);
    if (narrow)
        matrix.narrow_values = NEW_ARRAY(pool, float, entries);
    else
        matrix.values = NEW_ARRAY(pool, double, entries);
    return matrix;
}

static int64_t work_before(const struct sliced *matrix, int32_t slice)
{
    return matrix->starts[slice] + (int64_t)SLICE_WORK * slice;
}

int64_t sliced_work(const struct sliced *matrix)
{
    return work_before(matrix, matrix->slices);
}

static int32_t split(const struct sliced *matrix, struct slices range, int share, int shares)
{
    int64_t base = work_before(matrix, range.first);
    int64_t target = base + (work_before(matrix, range.end) - base) * share / shares;
    while (range.first < range.end) {
        int32_t middle = range.first + (range.end - range.first) / 2;
        if (work_before(matrix, middle) < target)
            range.first = middle + 1;
        else
            range.end = middle;
    }
    return range.first;
}

struct slices sliced_share(const struct sliced *matrix, struct slices range, int share, int shares)
{
    return (struct slices){split(matrix, range, share, shares),
                           split(matrix, range, share + 1, shares)};
}

int64_t sliced_bytes(const struct sliced *matrix)
{
    size_t entry = sizeof(int32_t) + (matrix->values ? sizeof(double) : sizeof(float));
    size_t slice = sizeof(int64_t) + sizeof(bool) + SLICE * sizeof(int32_t);
    int64_t entries = matrix->starts[matrix->slices], hints = matrix->hints ? entries / SLICE : 0;
    return entries * (int64_t)entry + hints * (int64_t)sizeof(int32_t) +
           matrix->slices * (int64_t)slice;
}
