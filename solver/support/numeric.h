/* Small numeric helpers. Unlike fmin and fmax, these compile to one instruction each. */
#ifndef SADDLE_SUPPORT_NUMERIC_H
#define SADDLE_SUPPORT_NUMERIC_H

#include <math.h>
#include <stdint.h>
#include <string.h>

static inline double smaller(double a, double b)
{
    return a < b ? a : b;
}

static inline double larger(double a, double b)
{
    return a > b ? a : b;
}

static inline double clamp(double value, double lower, double upper)
{
    return smaller(upper, larger(lower, value));
}

static inline double square(double value)
{
    return value * value;
}

static inline double finite_or_zero(double value)
{
    return fabs(value) < INFINITY ? value : 0;
}

static inline int64_t fewer(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static inline int64_t more(int64_t a, int64_t b)
{
    return a > b ? a : b;
}

static inline void copy_vector(double *to, const double *from, int64_t length)
{
    memcpy(to, from, (size_t)length * sizeof *to);
}

static inline void fill_vector(double *vector, double value, int64_t length)
{
    for (int64_t k = 0; k < length; k++)
        vector[k] = value;
}

/* For vectors that are in the cache. Eight sums run side by side, in a fixed order. */
static inline double short_dot(const double *a, const double *b, int64_t length)
{
    double sums[8] = {0}, sum = 0;
    int64_t k = 0;
    for (; k + 8 <= length; k += 8) {
#pragma GCC unroll 8
        for (int lane = 0; lane < 8; lane++)
            sums[lane] += a[k + lane] * b[k + lane];
    }
    for (; k < length; k++)
        sum += a[k] * b[k];
    return sum + (((sums[0] + sums[2]) + (sums[4] + sums[6])) +
                  ((sums[1] + sums[3]) + (sums[5] + sums[7])));
}

static inline double largest_magnitude(const double *vector, int64_t length)
{
    double largest = 0;
    for (int64_t k = 0; k < length; k++)
        largest = larger(largest, fabs(vector[k]));
    return largest;
}

/* SplitMix64. */
static inline uint64_t random_next(uint64_t *state)
{
    uint64_t z = *state += 0x9e3779b97f4a7c15U;
    z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
    z = (z ^ z >> 27) * 0x94d049bb133111ebU;
    return z ^ z >> 31;
}

static inline double random_between(uint64_t *state, double lower, double upper)
{
    return lower + (upper - lower) * (double)(random_next(state) >> 11) * 0x1p-53;
}

#endif
