/* The kernels for any processor, in the compiler's generic vectors of two doubles. */
#include <stdint.h>

#define KERNELS kernels_portable
#define KERNEL_SET KERNELS_PORTABLE
#define LANES 2

typedef double vector __attribute__((vector_size(16)));

static inline vector widen(const float *from)
{
    return (vector){from[0], from[1]};
}

static inline vector gather(const double *in, const int32_t *indices)
{
    return (vector){in[indices[0]], in[indices[1]]};
}

static inline vector fused(vector a, vector b, vector c)
{
    return a * b + c;
}

static inline vector least(vector a, vector b)
{
    return (vector){a[0] < b[0] ? a[0] : b[0], a[1] < b[1] ? a[1] : b[1]};
}

static inline vector most(vector a, vector b)
{
    return (vector){a[0] > b[0] ? a[0] : b[0], a[1] > b[1] ? a[1] : b[1]};
}

#include "linear/loops.h"
