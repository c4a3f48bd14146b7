#include "linear/kernels.h"

#include "support/numeric.h"
#include "support/options.h"
#include "support/parallel.h"

#include <omp.h>
#include <stdatomic.h>
#ifdef __x86_64__
#include <pmmintrin.h>
#endif

enum {
    PIECE_WORK = 30000,
    MOST_PIECES = 64
};

const struct kernels *kernels_select(int set)
{
#ifdef __x86_64__
    bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    if (set <= KERNELS_AVX512 && avx2 && __builtin_cpu_supports("avx512f"))
        return &kernels_avx512;
    if ((set == KERNELS_AUTO || set == KERNELS_AVX2) && avx2)
        return &kernels_avx2;
#endif
    return set == KERNELS_AUTO || set == KERNELS_PORTABLE ? &kernels_portable : NULL;
}

static int32_t offset_of(const double *values, int32_t at, int32_t previous)
{
    bool same = values != NULL;
    for (int lane = 0; same && lane < SLICE; lane++)
        same = values[at + lane] == values[previous + lane];
    return same ? previous : at;
}

struct data_offsets *find_data_offsets(struct pool *pool, int32_t count, const double *cost,
                                       const double *lower, const double *upper, int threads)
{
    enum {
        RUN = 4096 * SLICE /* lines that are searched apart from the others */
    };
    struct data_offsets *offsets = NEW_ARRAY(pool, struct data_offsets, count / SLICE);
    PARALLEL_FOR(threads, count)
    for (int32_t first = 0; first < (offsets ? count : 0); first += RUN) {
        struct data_offsets last = {first, first, first};
        for (int32_t at = first; at < fewer(count, first + RUN); at += SLICE)
            offsets[at / SLICE] = last = (struct data_offsets){offset_of(cost, at, last.cost),
                                                               offset_of(lower, at, last.lower),
                                                               offset_of(upper, at, last.upper)};
    }
    return offsets;
}

/* Iterates decay towards their bounds geometrically, and arithmetic on denormals is very slow. */
static void apply_flushed(kernel *function, const struct sliced *matrix, struct slices range,
                          const struct pass *pass)
{
#ifdef __x86_64__
    unsigned saved = _mm_getcsr();
    _mm_setcsr(saved | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    function(matrix, range, pass);
    _mm_setcsr(saved);
#else
    function(matrix, range, pass);
#endif
}

/* Each thread has its own share, which stays in its cache from pass to pass. When that is done it
 * helps with what is left of the others', since neither lines nor cores are equally fast. */
void kernel_apply(kernel *function, const struct sliced *matrix, struct slices range,
                  const struct pass *pass, int threads)
{
    if (threads == 1) {
        apply_flushed(function, matrix, range, pass);
        return;
    }
    int pieces = (int)fewer(MOST_PIECES, 1 + sliced_work(matrix) / threads / PIECE_WORK);
    struct {
        _Alignas(64) atomic_int taken;
    } shares[threads];
    for (int share = 0; share < threads; share++)
        atomic_init(&shares[share].taken, 0);
#pragma omp parallel num_threads(threads)
    for (int visited = 0; visited < threads; visited++) {
        int share = (omp_get_thread_num() + visited) % threads;
        for (int piece; (piece = shares[share].taken++) < pieces;)
            apply_flushed(function, matrix,
                          sliced_share(matrix, range, share * pieces + piece, threads * pieces),
                          pass);
    }
}
