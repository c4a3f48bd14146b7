/* How far a direction can be followed, and what becomes of the products w z along it. */
#ifndef SADDLE_BARRIER_REACH_H
#define SADDLE_BARRIER_REACH_H

#include "barrier/interior.h"

/* The w, or the z, that falls fastest beside its size. It gets to 0 at a length of 1 / rate. */
struct blocker {
    double rate;
    int32_t side, variable;
};

/* Begins zeroed. */
struct reach {
    struct blocker primal, dual;
    double by_primal, by_dual, by_both; /* the sums of z dw, of w dz and of dw dz */
};

/* Each takes more variables into account. */
void reach_include(struct reach *reach, const struct interior *interior,
                   const struct direction *direction, struct range chunk);
void reach_join(struct reach *reach, const struct reach *other);

/* After the direction's reach is known: puts its worst blockers of one kind in the place of lesser
 * ones, in a heap that has its least rate first. `left_out` has a bit for each side of a variable.
 */
void find_worst_blockers(const struct interior *interior, const struct direction *direction,
                         enum kind kind, const uint8_t *left_out, struct blocker *heap,
                         int32_t size);

/* To the nearest bound, and at most 1. */
static inline struct lengths longest_lengths(const struct reach *reach)
{
    return (struct lengths){1 / larger(reach->primal.rate, 1), 1 / larger(reach->dual.rate, 1)};
}

static inline double mu_after(const struct interior *interior, const struct reach *reach,
                              struct lengths lengths)
{
    double change = lengths.primal * reach->by_primal + lengths.dual * reach->by_dual +
                    lengths.primal * lengths.dual * reach->by_both;
    return larger(interior->mu + change / (double)more(1, count_bounds(interior->form)), 0);
}

#endif
