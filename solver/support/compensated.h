/* Sums of products in about twice a double's precision (Ogita, Rump and Oishi, 2005). The rounding
 * error of each operation is itself a double, which is computed exactly and summed apart. */
#ifndef SADDLE_SUPPORT_COMPENSATED_H
#define SADDLE_SUPPORT_COMPENSATED_H

/* Its value is the sum of the two. */
struct compensated {
    double high, low;
};

static inline double compensated_value(struct compensated sum)
{
    return sum.high + sum.low;
}

static inline struct compensated exact_sum(double a, double b)
{
    double sum = a + b, share_of_b = sum - a;
    return (struct compensated){sum, (a - (sum - share_of_b)) + (b - share_of_b)};
}

/* Into two numbers of 26 bits, whose products with others like them are exact. */
static inline struct compensated split(double value)
{
    double spread = (0x1p27 + 1) * value, high = spread - (spread - value);
    return (struct compensated){high, value - high};
}

static inline struct compensated plus_product(struct compensated sum, double a, double b)
{
    struct compensated one = split(a), other = split(b);
    double product = a * b;
    double error = one.high * other.high - product + one.high * other.low + one.low * other.high +
                   one.low * other.low;
    struct compensated total = exact_sum(sum.high, product);
    return (struct compensated){total.high, sum.low + (total.low + error)};
}

#endif
