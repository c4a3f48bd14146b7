/* Gathers by scalar loads, which beat the gather instructions on most processors. */
#ifndef SADDLE_LINEAR_GATHER_H
#define SADDLE_LINEAR_GATHER_H

#include <immintrin.h>
#include <stdint.h>
#include <string.h>

/* Load ports are the limit, so both indices come in one load. */
static inline __m128d gather_two(const double *in, const int32_t *indices)
{
    uint64_t both;
    memcpy(&both, indices, sizeof both);
    return _mm_loadh_pd(_mm_load_sd(in + (uint32_t)both), in + (both >> 32));
}

static inline __m256d gather_four(const double *in, const int32_t *indices)
{
    return _mm256_set_m128d(gather_two(in, indices + 2), gather_two(in, indices));
}

#endif
