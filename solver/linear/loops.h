/* The kernels, written once. A file per instruction set defines these, then includes this one:
 *
 *   KERNELS, KERNEL_SET   the table's name and its enum kernel_set
 *   vector, LANES         a vector of LANES doubles, LANES dividing 8
 *   widen, gather, fused (a b + c), least, most
 *   FAR_KERNELS           optionally, another table for the matrices that do not fit in the cache
 */
#include "linear/kernels.h"
#include "linear/tile.h"
#include "support/options.h"

#define INLINE static inline __attribute__((always_inline))
#define FOR_PARTS(part) _Pragma("GCC unroll 8") for (int64_t part = 0; (part) < PARTS; (part)++)

enum {
    PARTS = SLICE / LANES,
    ENTRIES_AHEAD = 128,
    LINES_AHEAD = 48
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

/* What a loop is compiled for. Each field is a constant once the loop is inlined. */
struct shape {
    enum reduction reduction;
    enum finish finish;
    bool narrow; /* the values are floats */
    bool far;    /* the operands come from memory, and the matrix has hints */
    bool bare;   /* see is_bare */
};

/* For what a pass reads only once. */
INLINE void fetch(const struct sliced *matrix, const void *address)
{
    if (matrix->bypasses_cache)
        __builtin_prefetch(address, 0, 0);
    else
        __builtin_prefetch(address, 0, 3);
}

typedef vector unaligned_vector __attribute__((aligned(sizeof(double))));

INLINE vector load(const double *from)
{
    return *(const unaligned_vector *)from;
}

INLINE void store(double *to, vector value)
{
    *(unaligned_vector *)to = value;
}

INLINE vector splat(double value)
{
    return value - (vector){0};
}

INLINE void fetch_entries(const struct sliced *matrix, int64_t k, const double *in, bool narrow)
{
    __builtin_prefetch(in + matrix->hints[(uint64_t)k / SLICE], 0, 2);
    fetch(matrix, matrix->indices + k + ENTRIES_AHEAD);
    fetch(matrix, narrow ? (void *)(matrix->narrow_values + k + ENTRIES_AHEAD)
                         : (void *)(matrix->values + k + ENTRIES_AHEAD));
}

/* Folds the entries in [begin, end) into 8 lanes. */
INLINE void accumulate(const struct sliced *matrix, int64_t begin, int64_t end, const double *in,
                       struct shape shape, vector totals[PARTS])
{
    FOR_PARTS (part)
        totals[part] = splat(0);
    for (int64_t k = begin; k < end; k += SLICE) {
        if (shape.far)
            fetch_entries(matrix, k, in, shape.narrow);
        FOR_PARTS (part) {
            int64_t at = k + part * LANES;
            vector entry =
                shape.narrow ? widen(matrix->narrow_values + at) : load(matrix->values + at);
            vector factor = gather(in, matrix->indices + at);
            if (shape.reduction != SUM)
                entry = most(entry, -entry);
            totals[part] = shape.reduction == ABSOLUTE_MAX ? most(totals[part], entry * factor)
                                                           : fused(entry, factor, totals[part]);
        }
    }
}

INLINE double fold(double a, double b, enum reduction reduction)
{
    return reduction != ABSOLUTE_MAX ? a + b : a > b ? a : b;
}

INLINE void reduce_contiguous(const struct sliced *matrix, int32_t slice, const double *in,
                              struct shape shape, double results[SLICE])
{
    enum reduction reduction = shape.reduction;
    int64_t begin = matrix->starts[slice];
    for (int line = 0; line < SLICE; line++) {
        int64_t end = begin + padded(matrix->lengths[slice * SLICE + line]);
        vector totals[PARTS];
        double lanes[SLICE];
        accumulate(matrix, begin, end, in, shape, totals);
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

/* Whether a pass only moves its centre, with an anchor, as nearly all of the default method's do.
 */
INLINE bool is_bare(const struct pass *pass, enum finish finish)
{
    return finish != STORE && pass->reflected == pass->center && !pass->out && !pass->change &&
           !pass->sum &&
           (finish == PRIMAL ? pass->pull && !pass->anchor : pass->anchor && !pass->pull);
}

INLINE void fetch_lines(const struct sliced *matrix, const struct pass *pass, int32_t slice,
                        struct shape shape)
{
    struct data_offsets offsets = pass->offsets[slice];
    int64_t at = (int64_t)slice * SLICE + LINES_AHEAD;
    fetch(matrix, pass->center + at);
    fetch(matrix, pass->scale + at);
    if (shape.bare)
        fetch(matrix, (shape.finish == PRIMAL ? pass->pull : pass->anchor) + at);
    if (shape.finish == PRIMAL) {
        fetch(matrix, pass->cost + offsets.cost + LINES_AHEAD);
    } else {
        fetch(matrix, pass->lower + offsets.lower + LINES_AHEAD);
        fetch(matrix, pass->upper + offsets.upper + LINES_AHEAD);
    }
}

/* The formulas of `struct pass`. NaN propagates: `least` and `most` then return their second. */
INLINE void take_step(const struct pass *pass, int32_t slice, int64_t lane, vector product,
                      struct shape shape)
{
    struct data_offsets offsets = pass->offsets[slice];
    int64_t at = (int64_t)slice * SLICE + lane;
    vector center = load(pass->center + at), step = pass->step * load(pass->scale + at);
    vector lower = load(pass->lower + offsets.lower + lane),
           upper = load(pass->upper + offsets.upper + lane), next;
    if (shape.bare ? shape.finish == PRIMAL : pass->pull != NULL)
        center = blend(load(pass->pull + at), pass->keep, center);
    if (shape.finish == PRIMAL)
        next = least(
            upper,
            most(lower, fused(step, product - load(pass->cost + offsets.cost + lane), center)));
    else
        next = most(fused(step, lower - product, center),
                    least(splat(0), fused(step, upper - product, center)));
    vector change = next - center, reflected = next + change;
    if (shape.bare ? shape.finish == DUAL : pass->anchor != NULL)
        reflected = blend(load(pass->anchor + at), pass->anchor_keep, reflected);
    if (shape.bare || pass->reflected)
        store(pass->reflected + at, reflected);
    if (shape.bare)
        return;
    if (pass->out)
        store(pass->out + at, next);
    if (pass->change)
        store(pass->change + at, change);
    if (pass->sum)
        store(pass->sum + at, load(pass->sum + at) + next);
}

/* Takes its structs by value, so that the compiler knows that no store changes them. */
INLINE void sweep(struct sliced matrix, struct slices range, struct pass pass, struct shape shape)
{
    if (shape.bare)
        pass.center = pass.reflected; /* frees a register */
    for (int32_t slice = range.first; slice < range.end; slice++) {
        vector products[PARTS];
        if (shape.far && shape.finish != STORE)
            fetch_lines(&matrix, &pass, slice, shape);
        if (__builtin_expect(matrix.contiguous[slice], 0)) {
            double results[SLICE];
            reduce_contiguous(&matrix, slice, pass.in, shape, results);
            FOR_PARTS (part)
                products[part] = load(results + part * LANES);
        } else {
            accumulate(&matrix, matrix.starts[slice], matrix.starts[slice + 1], pass.in, shape,
                       products);
        }
        FOR_PARTS (part) {
            int64_t at = (int64_t)slice * SLICE + part * LANES;
            if (shape.finish == STORE)
                store(pass.out + at,
                      pass.cost ? load(pass.cost + at) - products[part] : products[part]);
            else
                take_step(&pass, slice, part * LANES, products[part], shape);
        }
    }
}

/* Compiles `call` twice, with `flag` a constant in each. */
#define SPECIALIZE(flag, condition, call)                                                          \
    if (condition) {                                                                               \
        (flag) = true;                                                                             \
        call;                                                                                      \
    } else {                                                                                       \
        (flag) = false;                                                                            \
        call;                                                                                      \
    }

#ifdef FAR_KERNELS
#define NEAR_OR_FAR(name, call)                                                                    \
    if (matrix->hints)                                                                             \
        FAR_KERNELS.name(matrix, range, pass);                                                     \
    else                                                                                           \
        call
#else
#define NEAR_OR_FAR(name, call) SPECIALIZE(shape.far, matrix->hints, call)
#endif

#define DEFINE_KERNEL(name, reduction_kind, finish_kind)                                           \
    static void name(const struct sliced *matrix, struct slices range, const struct pass *pass)    \
    {                                                                                              \
        struct shape shape = {.reduction = (reduction_kind), .finish = (finish_kind)};             \
        NEAR_OR_FAR(name, SPECIALIZE(shape.narrow, matrix->narrow_values,                          \
                                     SPECIALIZE(shape.bare, is_bare(pass, finish_kind),            \
                                                sweep(*matrix, range, *pass, shape))))             \
    }

DEFINE_KERNEL(primal, SUM, PRIMAL)
DEFINE_KERNEL(dual, SUM, DUAL)
DEFINE_KERNEL(product, SUM, STORE)
DEFINE_KERNEL(absolute_sum, ABSOLUTE_SUM, STORE)
DEFINE_KERNEL(absolute_max, ABSOLUTE_MAX, STORE)

const struct kernels KERNELS = {primal,           dual,      product, absolute_sum, absolute_max,
                                subtract_product, KERNEL_SET};
