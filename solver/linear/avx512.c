/* The kernels for AVX-512. They compute the same bits as those for AVX2. */
#include "linear/gather.h"

#define KERNELS kernels_avx512
#define KERNEL_SET KERNELS_AVX512
#define LANES 8
/* On a Skylake Xeon, wide vectors gain a tenth in the cache, and lose as much from memory. */
#define FAR_KERNELS kernels_avx2

typedef double vector __attribute__((vector_size(64)));

static inline vector gather(const double *in, const int32_t *indices)
{
    return _mm512_insertf64x4(_mm512_castpd256_pd512(gather_four(in, indices)),
                              gather_four(in, indices + 4), 1);
}

static inline vector widen(const float *from)
{
    return _mm512_cvtps_pd(_mm256_loadu_ps(from));
}

#define fused(a, b, c) ((vector)_mm512_fmadd_pd(a, b, c))
#define least(a, b) ((vector)_mm512_min_pd(a, b))
#define most(a, b) ((vector)_mm512_max_pd(a, b))

#include "linear/loops.h"
