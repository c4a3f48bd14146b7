/* A sparse matrix laid out for vector instructions, in slices of 8 lines.
 *
 * An interleaved slice stores entry k of all its lines side by side, padded with zeros to its
 * longest line, so that each vector lane sums one line. Where that would need much padding, the
 * slice is contiguous: its lines follow each other, each padded to a multiple of 8. */
#ifndef SADDLE_LINEAR_SLICED_H
#define SADDLE_LINEAR_SLICED_H

#include "support/memory.h"

enum {
    SLICE = 8
};

struct sliced {
    int32_t slices;
    int64_t *starts; /* of each slice's entries, and their end */
    bool *contiguous;
    int32_t *lengths; /* of each line, without padding */
    int32_t *indices;
    /* Only one is set. Floats save a third of the traffic, and are used where they are exact. */
    double *values;
    float *narrow_values;
    int32_t *hints;      /* see hints.h; NULL if the problem fits in the cache */
    bool bypasses_cache; /* with hints: how to fetch what a pass reads only once */
};

struct slices {
    int32_t first, end;
};

/* A line's entries are at first + k * stride. */
struct sliced_line {
    int64_t first;
    int32_t stride, length;
};

static inline int64_t padded(int64_t count)
{
    return (count + SLICE - 1) / SLICE * SLICE;
}

static inline struct sliced_line sliced_line(const struct sliced *matrix, int32_t line)
{
    int32_t slice = line / SLICE;
    int64_t first = matrix->starts[slice];
    if (!matrix->contiguous[slice])
        return (struct sliced_line){first + line % SLICE, SLICE, matrix->lengths[line]};
    for (int32_t before = slice * SLICE; before < line; before++)
        first += padded(matrix->lengths[before]);
    return (struct sliced_line){first, 1, matrix->lengths[line]};
}

static inline double sliced_value(const struct sliced *matrix, int64_t at)
{
    return matrix->values ? matrix->values[at] : matrix->narrow_values[at];
}

static inline void sliced_set(struct sliced *matrix, int64_t at, int32_t index, double value)
{
    matrix->indices[at] = index;
    if (matrix->values)
        matrix->values[at] = value;
    else
        matrix->narrow_values[at] = (float)value;
}

/* Sorts `order`, a list of lines, by falling length within windows: lines in a slice become alike,
 * and neighbours stay near enough to share cache lines. */
void sliced_sort(int32_t *order, int32_t count, const int32_t *lengths, int threads);

/* Lays out a matrix of zeros whose line p has lengths[order[p]] entries, or none if order[p] < 0.
 * `lines` is a multiple of 8. Tell success by `pool->failed`. */
struct sliced sliced_create(struct pool *pool, int32_t lines, const int32_t *order,
                            const int32_t *lengths, bool narrow, int threads);

/* Share `share` of a range of slices, out of `shares` of about equal work. */
struct slices sliced_share(const struct sliced *matrix, struct slices range, int share, int shares);
int64_t sliced_bytes(const struct sliced *matrix);
/* The cost of a pass, in units of one entry. */
int64_t sliced_work(const struct sliced *matrix);

#endif
