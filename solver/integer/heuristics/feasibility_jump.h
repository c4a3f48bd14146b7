/* Feasibility jump (Luteberget and Sartor, 2023), which needs no LP. It lowers a weighted sum of
 * the rows' violations, one column at a time, and a column jumps straight to its best value. The
 * columns that are tried come from a few of the violated rows. If none of them helps, those rows
 * get more weight. Once no row is violated, each column goes as far as it can the way that its cost
 * favours. */
#ifndef SADDLE_INTEGER_HEURISTICS_FEASIBILITY_JUMP_H
#define SADDLE_INTEGER_HEURISTICS_FEASIBILITY_JUMP_H

#include "integer/propagation/domain.h"

struct jump {
    const struct domain *domain;
    double *x;
    struct weighted_row {
        double activity, weight;
        double step;   /* of its weight */
        int32_t place; /* among the violated, counted from 1 */
    } *rows;
    int32_t *violated, violated_count;
    struct breakpoint {
        double move, slope;
    } *breakpoints;
    uint64_t random;
    int64_t work;
    struct pool pool;
};

/* It keeps to the domain's bounds, and starts near 0. False if out of
 * memory; free it either way. */
bool jump_create(struct jump *jump, const struct domain *domain);
void jump_free(struct jump *jump);
/* Goes on until it has done so much work in all. Returns whether `x` is feasible. */
bool jump_advance(struct jump *jump, int64_t until);

#endif
