#include "kernels/kernels.h"

#include "options.h"

#include <omp.h>
#ifdef __x86_64__
#include <pmmintrin.h>
#endif

extern const struct kernels kernels_avx512, kernels_avx2, kernels_portable;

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

static int32_t place_of(const double *values, int32_t at, int32_t previous)
{
    bool same = values != NULL;
    for (int lane = 0; same && lane < SLICE; lane++)
        same = values[at + lane] == values[previous + lane];
    return same ? previous : at;
}

struct places *find_places(struct pool *pool, int32_t count, const double *cost,
                           const double *lower, const double *upper)
{
    struct places *places = NEW_ARRAY(pool, struct places, count / SLICE);
    for (int32_t slice = 1; places && slice < count / SLICE; slice++) {
        struct places previous = places[slice - 1];
        places[slice] = (struct places){place_of(cost, slice * SLICE, previous.cost),
                                        place_of(lower, slice * SLICE, previous.lower),
                                        place_of(upper, slice * SLICE, previous.upper)};
    }
    return places;
}

/* Iterates decay towards their bounds geometrically, and arithmetic on denormals is very slow. */
static void run_flushed(kernel *function, const struct sliced *matrix, struct slices range,
                        const struct pass *pass)
{
#ifdef __x86_64__
    unsigned saved = _mm_getcsr();
    _mm_setcsr(saved | _MM_FLUSH_ZERO_ON | _MM_DENORMALS_ZERO_ON);
    function(matrix, range.first, range.end, pass);
    _mm_setcsr(saved);
#else
    function(matrix, range.first, range.end, pass);
#endif
}

void kernel_run(kernel *function, const struct sliced *matrix, struct slices range,
                const struct pass *pass, int threads)
{
    if (threads == 1) {
        run_flushed(function, matrix, range, pass);
        return;
    }
#pragma omp parallel num_threads(threads)
    run_flushed(function, matrix,
                sliced_share(matrix, range, omp_get_thread_num(), omp_get_num_threads()), pass);
}
