/* The kernels, written once. A file per instruction set defines these, then includes this one:
 *
 *   KERNELS, KERNEL_SET   the table's name and its enum kernel_set
 *   vector, LANES         a vector of LANES doubles, LANES dividing 8
 *   widen, gather, fused (a b + c), least, most
 */
#include "kernels/kernels.h"
#include "options.h"

#include <string.h>

#define INLINE static inline __attribute__((always_inline))
#define FOR_PARTS(part) _Pragma("GCC unroll 8") for (int64_t part = 0; (part) < PARTS; (part)++)

enum {
    PARTS = SLICE / LANES,
    LONG_SLICE = 16 * SLICE
};
enum reduction {
    SUM,
    ABSOLUTE_SUM,
    ABSOLUTE_MAX
};
enum finish {
    STORE,
    PRIMAL,
    DUAL
};

INLINE vector load(const double *from)
{
    vector value;
    memcpy(&value, from, sizeof value);
    return value;
}

INLINE void store(double *to, vector value)
{
    memcpy(to, &value, sizeof value);
}

INLINE vector splat(double value)
{
    return value - (vector){0};
}

/* Folds the entries in [begin, end) into 8 lanes. `ahead` fetches the factors of later ones: the
 * outer lanes', since neighbours tend to share cache lines. */
INLINE void accumulate(const struct sliced *matrix, int64_t begin, int64_t end, const double *in,
                       enum reduction reduction, bool narrow, bool ahead, vector totals[PARTS])
{
    FOR_PARTS (part)
        totals[part] = splat(0);
    for (int64_t k = begin; k < end; k += SLICE) {
        if (ahead) {
            __builtin_prefetch(in + matrix->indices[k + ENTRIES_AHEAD]);
            __builtin_prefetch(in + matrix->indices[k + ENTRIES_AHEAD + SLICE - 1]);
        }
        FOR_PARTS (part) {
            int64_t at = k + part * LANES;
            vector entry = narrow ? widen(matrix->narrow_values + at) : load(matrix->values + at);
            vector factor = gather(in, matrix->indices + at);
            if (reduction != SUM)
                entry = most(entry, -entry);
            totals[part] = reduction == ABSOLUTE_MAX ? most(totals[part], entry * factor)
                                                     : fused(entry, factor, totals[part]);
        }
    }
}

INLINE double fold(double a, double b, enum reduction reduction)
{
    return reduction != ABSOLUTE_MAX ? a + b : a > b ? a : b;
}

INLINE void reduce_contiguous(const struct sliced *matrix, int32_t slice, const double *in,
                              enum reduction reduction, bool narrow, double results[SLICE])
{
    int64_t begin = matrix->starts[slice];
    for (int line = 0; line < SLICE; line++) {
        int64_t end = begin + padded(matrix->lengths[slice * SLICE + line]);
        vector totals[PARTS];
        double lanes[SLICE];
        accumulate(matrix, begin, end, in, reduction, narrow, false, totals);
        FOR_PARTS (part)
            store(lanes + part * LANES, totals[part]);
        for (int k = 0; k < 4; k++)
            lanes[k] = fold(lanes[k], lanes[k + 4], reduction);
        results[line] = fold(fold(lanes[0], lanes[2], reduction),
                             fold(lanes[1], lanes[3], reduction), reduction);
        begin = end;
    }
}

INLINE vector blend(vector base, double keep, vector value)
{
    return fused(splat(keep), value - base, base);
}

/* The formulas of `struct pass`. NaN propagates: `least` and `most` then return their second. */
INLINE void take_step(const struct pass *pass, int32_t slice, int64_t lane, vector product,
                      enum finish finish)
{
    struct places places = pass->places[slice];
    int64_t at = (int64_t)slice * SLICE + lane;
    vector center = load(pass->center + at), step = pass->step * load(pass->scale + at);
    vector lower = load(pass->lower + places.lower + lane),
           upper = load(pass->upper + places.upper + lane), next;
    if (pass->pull)
        center = blend(load(pass->pull + at), pass->keep, center);
    if (finish == PRIMAL)
        next = least(upper, most(lower, fused(step, product - load(pass->cost + places.cost + lane),
                                              center)));
    else
        next = most(fused(step, lower - product, center),
                    least(splat(0), fused(step, upper - product, center)));
    vector change = next - center;
    if (pass->reflected)
        store(pass->reflected + at,
              pass->anchor ? blend(load(pass->anchor + at), pass->anchor_keep, next + change)
                           : next + change);
    if (pass->out)
        store(pass->out + at, next);
    if (pass->change)
        store(pass->change + at, change);
    if (pass->sum)
        store(pass->sum + at, load(pass->sum + at) + next);
}

/* Takes its structs by value, so that the compiler knows that no store changes them. */
INLINE void sweep(struct sliced matrix, int32_t first, int32_t end, struct pass pass,
                  enum reduction reduction, enum finish finish, bool narrow)
{
    for (int32_t slice = first; slice < end; slice++) {
        int64_t begin = matrix.starts[slice], end_entry = matrix.starts[slice + 1];
        vector products[PARTS];
        if (__builtin_expect(matrix.contiguous[slice], 0)) {
            double results[SLICE];
            reduce_contiguous(&matrix, slice, pass.in, reduction, narrow, results);
            FOR_PARTS (part)
                products[part] = load(results + part * LANES);
        } else if (end_entry - begin >= LONG_SLICE && matrix.wide) {
            accumulate(&matrix, begin, end_entry, pass.in, reduction, narrow, true, products);
        } else {
            accumulate(&matrix, begin, end_entry, pass.in, reduction, narrow, false, products);
        }
        FOR_PARTS (part) {
            int64_t at = (int64_t)slice * SLICE + part * LANES;
            if (finish == STORE)
                store(pass.out + at,
                      pass.cost ? load(pass.cost + at) - products[part] : products[part]);
            else
                take_step(&pass, slice, part * LANES, products[part], finish);
        }
    }
}

#define DEFINE_KERNEL(name, reduction, finish)                                                     \
    static void name(const struct sliced *matrix, int32_t first, int32_t end,                      \
                     const struct pass *pass)                                                      \
    {                                                                                              \
        if (matrix->narrow_values)                                                                 \
            sweep(*matrix, first, end, *pass, reduction, finish, true);                            \
        else                                                                                       \
            sweep(*matrix, first, end, *pass, reduction, finish, false);                           \
    }

DEFINE_KERNEL(primal, SUM, PRIMAL)
DEFINE_KERNEL(dual, SUM, DUAL)
DEFINE_KERNEL(product, SUM, STORE)
DEFINE_KERNEL(absolute_sum, ABSOLUTE_SUM, STORE)
DEFINE_KERNEL(absolute_max, ABSOLUTE_MAX, STORE)

const struct kernels KERNELS = {primal, dual, product, absolute_sum, absolute_max, KERNEL_SET};
