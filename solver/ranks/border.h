/* The rows, or the columns, that have entries on several ranks.
 *
 * Every rank holds them, ahead of its own lines, and takes the same steps in them. Their products
 * are the only vectors that an iteration exchanges. */
#ifndef SADDLE_RANKS_BORDER_H
#define SADDLE_RANKS_BORDER_H

#include "linear/kernels.h"
#include "model/embedding.h"

struct border {
    struct line_list shared; /* in the order of the exchange, which all ranks agree on */
    double *partial;         /* this rank's part of each product, by line */
    double *total;           /* in the order of the exchange */
    /* A permutation, whose product with `total` is each line's. So the kernel that steps in a
     * rank's own lines also steps in these. */
    struct sliced selector;
};

/* `shared` lists the lines 0 to count - 1 in some order. Tell success by `pool->failed`. */
struct border border_create(struct pool *pool, struct line_list shared);

/* Makes `block`, whose first lines are these borders', a block of the same LP as `source`. */
void borders_join(struct lp *block, const struct lp *source, const struct border *rows,
                  const struct border *columns);

/* Runs a kernel over the border's lines, which are the first of `matrix`. */
void border_apply(const struct border *border, const struct lp *block,
                  const struct kernels *kernels, kernel *function, const struct sliced *matrix,
                  const struct pass *pass, int threads);

#endif
