/* The kernels for AVX2 with FMA. */
#include "linear/gather.h"

#define KERNELS kernels_avx2
#define KERNEL_SET KERNELS_AVX2
#define LANES 4

typedef double vector __attribute__((vector_size(32)));

static inline vector widen(const float *from)
{
    return _mm256_cvtps_pd(_mm_loadu_ps(from));
}

#define gather gather_four
#define fused(a, b, c) ((vector)_mm256_fmadd_pd(a, b, c))
#define least(a, b) ((vector)_mm256_min_pd(a, b))
#define most(a, b) ((vector)_mm256_max_pd(a, b))

#include "linear/loops.h"
