#include "integer/cuts/cover.h"

#include <stdlib.h>

/* As shares of the terms of b and of the cover: the least excess, and what rounding may hide. */
#define LEAST_EXCESS 1e-6
#define DOUBT 1e-11

struct cover {
    struct term *members; /* the largest first */
    int32_t count;
    double excess, doubt;
    double *sums; /* of so many of the largest, as the lifting counts them */
};

static int by_value(const void *a, const void *b)
{
    const struct term *one = a, *other = b;
    return one->distance != other->distance
               ? (one->distance < other->distance) - (one->distance > other->distance)
           : one->a != other->a ? (one->a < other->a) - (one->a > other->a)
                                : one->variable - other->variable;
}

static int by_size(const void *a, const void *b)
{
    const struct term *one = a, *other = b;
    return one->a != other->a ? (one->a < other->a) - (one->a > other->a)
                              : one->variable - other->variable;
}

/* Puts the binaries that are not 0 first, and returns how many there are. It is -1 if some
 * coefficient cannot be made positive. */
static int32_t make_positive(const struct separation *self, struct knapsack *row)
{
    struct term *integers = row->terms + row->continuous;
    int32_t count = 0;
    for (struct term *t = integers; t < row->terms + row->count; t++) {
        if (t->a < 0 && range_of(self, *t) == INFINITY)
            return -1;
        if (t->a < 0)
            complement(row, t, range_of(self, *t));
        if (range_of(self, *t) == 1 && t->distance > INTEGRALITY_TOLERANCE) {
            struct term term = *t;
            *t = integers[count];
            integers[count++] = term;
        }
    }
    return count;
}

/* Takes the binaries that are closest to 1. */
static bool find_cover(struct separation *self, struct knapsack *row, struct cover *cover)
{
    int32_t count = make_positive(self, row);
    self->subproblem->counts.work += 5 * (int64_t)row->count + 60 * (int64_t)more(count, 0);
    if (count <= 0 || !(row->b > 0))
        return false;
    *cover = (struct cover){row->terms + row->continuous, .excess = -row->b, .sums = self->spare};
    qsort(cover->members, (size_t)count, sizeof *cover->members, by_value);
    double least = LEAST_EXCESS * row->terms_of_b;
    while (cover->count < count && cover->excess <= least)
        cover->excess += cover->members[cover->count++].a;
    cover->doubt = DOUBT * (row->terms_of_b + cover->excess);
    qsort(cover->members, (size_t)cover->count, sizeof *cover->members, by_size);
    return cover->excess > least;
}

/* How many of the sums after the first, up to `count`, lie below the value. */
static int32_t sums_below(const double *sums, int32_t count, double value)
{
    int32_t low = 0;
    while (low < count) {
        int32_t middle = (low + count + 1) / 2;
        if (sums[middle] < value)
            low = middle;
        else
            count = middle - 1;
    }
    return low;
}

/* The largest members are cut down to the level at which the cover just fills b. A term then counts
 * for as many of those as it exceeds. Returns the cut's bound. */
static double lift_pure(struct knapsack *row, struct cover cover)
{
    double level = 0, total = 0;
    for (int32_t k = 0; k < cover.count; k++) {
        total += cover.members[k].a;
        level = (total - cover.excess) / (k + 1);
        if (k + 1 == cover.count || level >= cover.members[k + 1].a)
            break;
    }
    cover.sums[0] = 0;
    for (int32_t k = 0; k < cover.count; k++)
        cover.sums[k + 1] = cover.sums[k] + smaller(level, cover.members[k].a);
    for (int32_t k = 0; k < row->count; k++)
        row->terms[k].in_cut = larger(
            k < cover.count, sums_below(cover.sums, cover.count, row->terms[k].a - cover.doubt));
    return cover.count - 1;
}

/* With A_i the sum of the i largest members that exceed e, a coefficient a becomes
 * i e + min(0, a - A_i) for the last i with A_i - e < a. Beyond the last, it rises with a. */
static double lift_mixed(struct knapsack *row, struct cover cover)
{
    double e = cover.excess, upper = cover.doubt - e;
    int32_t large = 0;
    cover.sums[0] = 0;
    for (struct term *t = cover.members; t < cover.members + cover.count; t++) {
        upper += t->in_cut = smaller(t->a, e);
        if (t->a > e) {
            cover.sums[large + 1] = cover.sums[large] + t->a;
            large++;
        }
    }
    for (struct term *t = row->terms; t < cover.members; t++)
        t->in_cut = t->a;
    for (struct term *t = cover.members + cover.count; t < row->terms + row->count; t++) {
        int32_t i = sums_below(cover.sums, large, t->a + e);
        t->in_cut = i * e + (i == large ? t->a - cover.sums[i] : smaller(0, t->a - cover.sums[i]));
    }
    return large > 0 ? upper : INFINITY;
}

bool cover_knapsack(struct separation *self, struct knapsack *row)
{
    struct cover cover;
    if (!find_cover(self, row, &cover))
        return false;
    double upper = row->continuous > 0 ? lift_mixed(row, cover) : lift_pure(row, cover);
    double violation = -upper, squares = 0;
    for (const struct term *t = row->terms; t < row->terms + row->count; t++) {
        violation += t->in_cut * t->distance;
        squares += square(t->in_cut);
    }
    self->subproblem->counts.work += 15 * (int64_t)row->count;
    return violation > LEAST_EFFICACY * sqrt(squares) && offer_knapsack_cut(self, row, upper);
}
